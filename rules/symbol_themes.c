/* The symbols of layers for which the rules state none. */
#include "rules/symbols.h"

#include <string.h>
#include <strings.h>

#include "base/arena.h"

typedef struct theme {
    const char *stems; /* a word of the layer's name must start with one of these */
    const char *stroke, *fill;
    int level;
    pk_theme subject;
} theme;

/* The first that fits is taken, so "landuse" comes before "land". */
static const theme THEMES[] = {
    {"rail tram metro", "#222222", "#d9d9d9", 10, PK_THEME_WAY},
    {"road street highway motorway route track path", "#c2402a", "#f6d5c8", 9, PK_THEME_WAY},
    {"ocean sea", "#3f88bd", "#d5eaf7", 0, PK_THEME_SHORE},
    {"lake water reservoir pond river stream canal hydro drain", "#2b7bba", "#b3d9f2", 8,
     PK_THEME_WATER},
    {"contour isoh isob relief", "#a8703a", "#efe2cf", 5, PK_THEME_RELIEF},
    {"building house", "#4d4540", "#8c8179", 7, PK_THEME_OTHER},
    {"built urban residential settlement town city cities village place", "#8a6a5c", "#e6c7b8", 6,
     PK_THEME_OTHER},
    {"forest wood veget park grass landuse landcover", "#74a45e", "#cde3b8", 4, PK_THEME_OTHER},
    {"boundar border admin district municipal count province region parish", "#a57fb8", "#f7f3e8",
     2, PK_THEME_OTHER},
    {"land island isle mainland coast shore", "#1f3b4d", "#f1ead6", 1, PK_THEME_SHORE},
};

static const theme STRANGERS[] = {
    {"", "#1f3b4d", "#f1ead6", 3, PK_THEME_OTHER}, {"", "#8c4a1d", "#f3d9bf", 3, PK_THEME_OTHER},
    {"", "#2e6b4f", "#cfe6d8", 3, PK_THEME_OTHER}, {"", "#6a3d8f", "#e2d6ee", 3, PK_THEME_OTHER},
    {"", "#9c2f56", "#f2d3de", 3, PK_THEME_OTHER}, {"", "#5c5c1f", "#e7e7bf", 3, PK_THEME_OTHER},
};

static bool is_small(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool starts_word(const char *name, size_t at) {
    return at == 0 || (is_small(name[at - 1]) ? is_capital(name[at]) : !is_capital(name[at - 1]));
}

static bool has_stem(const char *word, const char *stems) {
    while (*stems) {
        size_t length = strcspn(stems, " ");
        if (strncasecmp(word, stems, length) == 0)
            return true;
        stems += length + (stems[length] == ' ');
    }
    return false;
}

static const theme *theme_of(const char *layer) {
    for (size_t i = 0; i < PK_COUNT(THEMES); i++)
        for (size_t at = 0; layer[at]; at++)
            if (starts_word(layer, at) && has_stem(layer + at, THEMES[i].stems))
                return &THEMES[i];
    return NULL;
}

bool pk_has_theme(const char *layer) {
    return theme_of(layer) != NULL;
}

pk_theme pk_theme_of_layer(const char *layer) {
    const theme *found = theme_of(layer);
    return found ? found->subject : PK_THEME_OTHER;
}

pk_map_symbol pk_theme_symbol(const char *layer, size_t strangers, pk_mark mark, double width_mm) {
    const theme *look = theme_of(layer);
    if (!look)
        look = &STRANGERS[strangers % PK_COUNT(STRANGERS)];
    pk_map_symbol symbol = {
        .mark = mark, .width_mm = width_mm, .level = look->level, .label = layer};
    if (mark == PK_MARK_POINT)
        symbol.fill = strangers && !theme_of(layer) ? look->stroke : "#1a1a1a";
    else
        symbol.stroke = look->stroke;
    if (mark == PK_MARK_AREA)
        symbol.fill = look->fill;
    return symbol;
}
