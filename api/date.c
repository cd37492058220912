#include "api/date.h"

#include <string.h>

#include "api/text.h"

enum { MS_A_SECOND = 1000, MS_A_MINUTE = 60 * MS_A_SECOND, MINUTES_A_DAY = 24 * 60 };

static bool take_any(span *text, const char *marks) {
    if (text->size == 0 || !text->data[0] || !strchr(marks, text->data[0])) return false;
    *text = text_from(*text, 1);
    return true;
}

static bool take_digits(span *text, size_t count, int most, int *value) {
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == text->size || !text_is_digit(text->data[i])) return false;
        *value = *value * 10 + (text->data[i] - '0');
    }
    *text = text_from(*text, count);
    return *value <= most;
}

/* Years are counted from March, so that a leap day is the last of its year. */
static int64_t day_number(int year, int month, int day) {
    int64_t years = year - (month < 3), months = (month + 9) % 12;
    return years * 365 + years / 4 - years / 100 + years / 400 + (months * 153 + 2) / 5 + day;
}

static bool take_date(span *text, int64_t *days) {
    int year, month, day;
    if (!take_digits(text, 4, 9999, &year) || !take_any(text, "-") ||
        !take_digits(text, 2, 12, &month) || !take_any(text, "-") ||
        !take_digits(text, 2, 31, &day) || year == 0 || month == 0 || day == 0)
        return false;
    *days = day_number(year, month, day) - day_number(1970, 1, 1);
    return month == 12 || day_number(year, month, day) < day_number(year, month + 1, 1);
}

static bool take_minutes(span *text, int *minutes) {
    int hours;
    if (!take_digits(text, 2, 23, &hours) || !take_any(text, ":") ||
        !take_digits(text, 2, 59, minutes))
        return false;
    *minutes += 60 * hours;
    return true;
}

static bool take_seconds(span *text, int *ms) {
    int digit;
    if (!take_digits(text, 2, 60, ms)) return false;
    *ms *= MS_A_SECOND;
    if (!take_any(text, ".")) return true;
    for (int worth = MS_A_SECOND / 10; take_digits(text, 1, 9, &digit); worth /= 10)
        *ms += digit * worth;
    return true;
}

/* A plus that was not escaped in a URL arrives as a space. */
static bool take_offset(span *text, int *minutes) {
    if (text->size == 0 || take_any(text, "Zz")) return true;
    bool behind = text->data[0] == '-';
    if (!take_any(text, "+- ") || !take_minutes(text, minutes)) return false;
    if (behind) *minutes = -*minutes;
    return true;
}

bool date_read(span text, int64_t *unix_ms) {
    int64_t days;
    int minutes = 0, ms = 0, offset = 0;
    if (!take_date(&text, &days)) return false;
    if (take_any(&text, "Tt ") &&
        (!take_minutes(&text, &minutes) || (take_any(&text, ":") && !take_seconds(&text, &ms)) ||
         !take_offset(&text, &offset)))
        return false;
    *unix_ms = (days * MINUTES_A_DAY + minutes - offset) * MS_A_MINUTE + ms;
    return text.size == 0;
}
