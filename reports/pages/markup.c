#include "reports/pages/markup.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/text.h"

static void write_text(FILE *out, const char *text) {
    for (char piece[PK_XML_PIECE_BYTES]; *text;) {
        text += pk_xml_escape(text, piece);
        (void)fputs(piece, out);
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
