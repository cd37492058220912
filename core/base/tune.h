#ifdef TUNING
#include <stdlib.h>
#define TUNE(name, value)                                                                          \
    __extension__({                                                                                \
        static double v_ = -1e99;                                                                  \
        if (v_ == -1e99) {                                                                         \
            const char *e_ = getenv("T_" name);                                                    \
            v_ = e_ ? atof(e_) : (value);                                                          \
        }                                                                                          \
        v_;                                                                                        \
    })
#else
#define TUNE(name, value) (value)
#endif
