/* Never edit this file or the logs beside it: they stand for what users have stored. */
int share(int total, int count);

int share(int total, int count) {
    return total / count;
}
