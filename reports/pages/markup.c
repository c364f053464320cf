#include "reports/pages/markup.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* XML has no way to write these, not even as references. */
static bool is_forbidden(unsigned code) {
    return (code < ' ' && !strchr("\t\n\r", (int)code)) || code == 0xFFFE || code == 0xFFFF;
}

static void write_text(FILE *out, const char *text) {
    while (*text) {
        unsigned code = 0;
        size_t bytes = pk_utf8_bytes((const unsigned char *)text, &code);
        if (bytes == 0 || is_forbidden(code))
            (void)fputs("\xEF\xBF\xBD", out);
        else if (strchr("<>&\"'", *text))
            (void)fprintf(out, "&#%d;", *text);
        else
            (void)fwrite(text, 1, bytes, out);
        text += bytes ? bytes : 1;
    }
}

static void write_thousandths(FILE *out, double number) {
    long long thousandths = llround(number * 1000);
    int fraction = (int)(llabs(thousandths) % 1000);
    int digits = 3;
    for (; digits > 0 && fraction % 10 == 0; digits--)
        fraction /= 10;
    (void)fprintf(out, "%s%lld", thousandths < 0 ? "-" : "", llabs(thousandths) / 1000);
    if (digits)
        (void)fprintf(out, ".%0*d", digits, fraction);
}

void pk_markup(FILE *out, const char *format, ...) {
    va_list values;
    va_start(values, format);
    for (; *format; format++) {
        if (*format != '%' || !format[1])
            (void)fputc(*format, out);
        else if (*++format == 't')
            write_text(out, va_arg(values, const char *));
        else if (*format == 's')
            (void)fputs(va_arg(values, const char *), out);
        else if (*format == 'm')
            write_thousandths(out, va_arg(values, double));
        else if (*format == '%')
            (void)fputc('%', out);
    }
    va_end(values);
}

const char *pk_grouped_text(pk_arena *arena, double number) {
    long long rest = llround(number);
    const char *groups = "";
    for (; rest >= 1000; rest /= 1000)
        groups = pk_arena_printf(arena, ",%03lld%s", rest % 1000, groups);
    return pk_arena_printf(arena, "%lld%s", rest, groups);
}
