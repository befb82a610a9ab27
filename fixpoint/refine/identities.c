/* Three forms have an identity if they lie in one plane. To find those in quadratic time, the forms
 * are projected into three dimensions, where the planes through one form can be hashed. That only
 * proposes triples: each is then worked out exactly. */
#include "fixpoint/refine/identities.h"

#include "domains/progression.h"

struct shadow {
    uint64_t x, y, z;
};

/* Small weights keep the products below exact. */
static struct shadow project(const struct linear *form) {
    struct shadow shadow = {0};
    for (uint32_t i = 0; i < form->size; i++) {
        uint64_t weights = (i + 1) * 0x9E3779B97F4A7C15;
        weights = (weights ^ weights >> 29) * 0xBF58476D1CE4E5B9;
        shadow.x += (uint64_t)form->at[i] * (weights >> 54);
        shadow.y += (uint64_t)form->at[i] * (weights >> 44 & 1023);
        shadow.z += (uint64_t)form->at[i] * (weights >> 34 & 1023);
    }
    return shadow;
}

/* The ratio of two parts of the cross product. Division rounds correctly, so equal ratios give the
 * same bits, on every machine. */
static uint64_t plane_key(struct shadow u, struct shadow v) {
    int64_t above = (int64_t)(u.y * v.z - u.z * v.y), below = (int64_t)(u.z * v.x - u.x * v.z);
    double ratio = above && below ? (double)above / (double)below : 0;
    uint64_t key;
    memcpy(&key, &ratio, sizeof key);
    return key;
}

static wide minor(const struct linear *u, const struct linear *v, uint32_t m, uint32_t n) {
    return (wide)linear_at(u, m) * linear_at(v, n) - (wide)linear_at(u, n) * linear_at(v, m);
}

static wide magnitude(wide x) {
    return x < 0 ? -x : x;
}

/* Cramer's rule on two columns gives the only factors that can do. Then all columns are tested. */
static bool find_factors(const struct linear *u, const struct linear *v, const struct linear *w,
                         int64_t factors[3]) {
    uint32_t size = u->size > v->size ? u->size : v->size, m = 0, n = 0;
    size = size > w->size ? size : w->size;
    while (!u->at[m])
        m++;
    while (n < size && !minor(u, v, m, n))
        n++;
    wide minors[3] = {minor(v, w, m, n), minor(w, u, m, n), minor(u, v, m, n)};
    if (!minors[0] || !minors[1] || !minors[2])
        return false;
    wide divisor =
        wide_gcd(wide_gcd(magnitude(minors[0]), magnitude(minors[1])), magnitude(minors[2]));
    for (int i = 0; i < 3; i++) {
        wide factor = divisor == 1 ? minors[i] : minors[i] / divisor;
        if (magnitude(factor) > (wide)1 << 60)
            return false;
        factors[i] = (int64_t)factor;
    }
    for (uint32_t i = 0; i < size; i++)
        if ((wide)factors[0] * linear_at(u, i) + (wide)factors[1] * linear_at(v, i) +
            (wide)factors[2] * linear_at(w, i))
            return false;
    return true;
}

struct identities identities_find(struct work *work, const struct forms *forms) {
    enum { BUCKET_BITS = 7 };
    /* Of the plane through the current form and an earlier one. Chains hold places plus 1. */
    struct plane {
        struct shadow shadow;
        uint64_t key;
        uint32_t chain;
    } *planes = work_take(work, forms->count * sizeof *planes);
    struct identities identities = {0};
    for (uint32_t u = 0; u < forms->count; u++) {
        uint32_t buckets[1 << BUCKET_BITS] = {0};
        planes[u].shadow = project(forms->at[u]);
        work_spend(work, 4 * (size_t)u);
        for (uint32_t v = 0; v < u; v++) {
            uint64_t key = planes[v].key = plane_key(planes[u].shadow, planes[v].shadow);
            uint32_t *bucket = &buckets[key * 0x9E3779B97F4A7C15 >> (64 - BUCKET_BITS)];
            for (uint32_t link = *bucket; link; link = planes[link - 1].chain) {
                struct identity found = {{u, v, link - 1}, {0}};
                work_spend(work, 1);
                if (planes[link - 1].key == key &&
                    find_factors(forms->at[u], forms->at[v], forms->at[link - 1], found.factors))
                    APPEND(work, identities, found);
            }
            planes[v].chain = *bucket;
            *bucket = v + 1;
        }
    }
    return identities;
}
