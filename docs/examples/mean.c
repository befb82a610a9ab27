#include <assert.h>

int mean(const int *values, int size) {
    int total = 0, count = 0;
    for (int i = 0; i < size; i++) {
        assert(i >= 0);
        if (values[i] > 0) {
            total += values[i];
            count++;
        }
    }
    if (count < 0)
        return -1;
    return total / count;
}
