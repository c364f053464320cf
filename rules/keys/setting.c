#include "rules/keys/setting.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "model/spec.h"
#include "rules/keys/symbol.h"
#include "rules/keys/trees.h"

/* An amount on the ground that is exactly at a limit may miss it by rounding. */
static const double range_slack = 1e-12;

const char *pk_key_name(const pk_key *key) {
    const char *dot = strrchr(key->path, '.');
    return dot ? dot + 1 : key->path;
}

pk_key pk_parameter_key(const pk_parameter *parameter) {
    pk_key key = {.path = parameter->name,
                  .type = parameter->quantity == PK_QUANTITY_COUNT ? PK_KEY_COUNT : PK_KEY_AMOUNT,
                  .least = parameter->least,
                  .most = parameter->most,
                  .meaning = parameter->meaning};
    if (parameter->quantity == PK_QUANTITY_LENGTH)
        key.dimension = PK_DIMENSION_LENGTH;
    if (parameter->quantity == PK_QUANTITY_AREA)
        key.dimension = PK_DIMENSION_AREA;
    if (parameter->quantity == PK_QUANTITY_SHARE)
        key.dimension = PK_DIMENSION_SHARE;
    return key;
}

static pk_status check_amount(pk_arena *arena, const pk_key *key, pk_amount amount,
                              const char *place, double scale, pk_error *error) {
    double on_map = pk_amount_on_map(amount, scale);
    if (isnan(on_map) ? amount.number >= 0
                      : on_map >= key->least - fabs(key->least) * range_slack &&
                            on_map <= key->most + fabs(key->most) * range_slack)
        return PK_OK;
    const char *unit = pk_map_unit(key->dimension)->name, *converted = "";
    if (amount.unit->ground_factor > 0 && isfinite(on_map))
        converted = pk_arena_printf(arena, " (%s%s at 1:%.0f)", pk_rounded_text(arena, on_map, 4),
                                    unit, scale);
    else if (amount.unit->ground_factor == 0 && amount.unit != pk_map_unit(key->dimension))
        converted = pk_arena_printf(arena, " (%s%s)", pk_rounded_text(arena, on_map, 4), unit);
    return pk_refuse(
        error, (pk_place){.source = place}, "%s: %s%s%s is out of range; expected %s%s to %s%s",
        pk_key_name(key), pk_number_text(arena, amount.number), amount.unit->name, converted,
        pk_number_text(arena, key->least), unit, pk_number_text(arena, key->most), unit);
}

pk_status pk_setting_check_range(pk_arena *arena, const pk_key *key, const pk_setting *value,
                                 double scale_denominator, pk_error *error) {
    if (value->amount.unit)
        return check_amount(arena, key, value->amount, value->place, scale_denominator, error);
    if (key->type == PK_KEY_GAPS)
        return pk_gaps_read(arena, value->tree, scale_denominator, &(pk_written_gaps){0}, error);
    if (key->type == PK_KEY_DASH)
        return pk_dash_read(arena, value->tree, scale_denominator,
                            (double[PK_MOST_DASH_LENGTHS]){0}, error);
    for (size_t i = 0; i < value->choices.count; i++) {
        const pk_written_choice *choice = &value->choices.items[i];
        for (size_t p = 0; p < PK_MAX_PARAMETERS; p++) {
            pk_key parameter = pk_parameter_key(&choice->operation->parameters[p]);
            if (choice->arguments[p].unit &&
                check_amount(arena, &parameter, choice->arguments[p], choice->places[p],
                             scale_denominator, error))
                return PK_BAD_RULES;
        }
    }
    return PK_OK;
}

static pk_status demand_scalar(const pk_key *key, const pk_yaml *node, pk_error *error) {
    if (node->kind == PK_YAML_SCALAR)
        return PK_OK;
    if (node->kind == PK_YAML_NULL)
        return pk_refuse(error, node->place, "%s has no value", pk_key_name(key));
    return pk_refuse(error, node->place, "%s takes one value, not a %s", pk_key_name(key),
                     node->kind == PK_YAML_LIST ? "list" : "map");
}

static pk_status read_amount(pk_arena *arena, const pk_key *key, const pk_yaml *node,
                             pk_amount *amount, pk_error *error) {
    *amount = (pk_amount){0, pk_map_unit(key->dimension)};
    const char *fault = key->type == PK_KEY_SCALE
                            ? pk_scale_read(node->text, &amount->number)
                            : pk_amount_read(arena, node->text, key->dimension, amount);
    if (!fault && key->type != PK_KEY_AMOUNT && amount->number != floor(amount->number))
        fault = "is not a whole number";
    if (fault)
        return pk_refuse(error, node->place, "%s: '%s' %s", pk_key_name(key),
                         pk_excerpt(arena, node->text), fault);
    return PK_OK;
}

static pk_status read_word(pk_arena *arena, const pk_key *key, const char *const *words,
                           const pk_yaml *node, pk_setting *value, pk_error *error) {
    pk_names valid = {0};
    for (size_t i = 0; words[i]; i++) {
        if (strcasecmp(words[i], node->text) == 0) {
            value->amount.number = (double)i;
            value->text = words[i];
            return PK_OK;
        }
        PK_PUSH(arena, valid, words[i]);
    }
    return pk_refuse(error, node->place, "%s cannot be '%s'; %s", pk_key_name(key),
                     pk_excerpt(arena, node->text), pk_spelling_advice(arena, node->text, &valid));
}

static pk_status read_flag(pk_arena *arena, const pk_key *key, const pk_yaml *node,
                           pk_setting *value, pk_error *error) {
    static const char *const words[] = {"false", "true", NULL};
    static const char *const synonyms[] = {"no", "yes", "off", "on", "0", "1"};
    pk_yaml word = *node;
    for (size_t i = 0; i < PK_COUNT(synonyms); i++)
        if (strcasecmp(synonyms[i], node->text) == 0)
            word.text = words[i % 2];
    pk_status status = read_word(arena, key, words, &word, value, error);
    if (!status && key->always && value->amount.number == 0)
        return pk_refuse(error, node->place, "%s cannot be false: %s", pk_key_name(key),
                         key->always);
    return status;
}

static pk_status read_argument(pk_arena *arena, pk_yaml_entry entry, pk_written_choice *choice,
                               pk_error *error) {
    const pk_operator *operation = choice->operation;
    pk_names valid = {0};
    for (size_t p = operation->result_count; p < PK_MAX_PARAMETERS && operation->parameters[p].name;
         p++) {
        pk_key key = pk_parameter_key(&operation->parameters[p]);
        if (strcmp(key.path, entry.key->text) == 0) {
            choice->places[p] = pk_place_text(arena, entry.value->place);
            PK_OR_RETURN(demand_scalar(&key, entry.value, error));
            return read_amount(arena, &key, entry.value, &choice->arguments[p], error);
        }
        PK_PUSH(arena, valid, key.path);
    }
    return pk_refuse(error, entry.key->place, "%s has no parameter '%s'; %s", operation->name,
                     pk_excerpt(arena, entry.key->text),
                     valid.count ? pk_spelling_advice(arena, entry.key->text, &valid)
                                 : "it takes none");
}

/* The first list that an operator can be in, or NULL. */
static const char *list_for(const pk_operator *operation) {
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++)
        if (pk_operator_serves(operation, key->kinds))
            return key->path;
    return NULL;
}

static pk_status find_operator(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                               const pk_yaml *name, pk_written_choice *choice, pk_error *error) {
    pk_names valid = {0};
    const char *elsewhere = NULL;
    for (size_t i = 0; i < known->operators.count; i++) {
        const pk_operator *operation = known->operators.items[i];
        bool is_named = strcmp(operation->name, name->text) == 0;
        if (!pk_operator_serves(operation, key->kinds))
            elsewhere = is_named ? list_for(operation) : elsewhere;
        else if (is_named)
            choice->operation = operation;
        else
            PK_PUSH(arena, valid, operation->name);
    }
    if (choice->operation)
        return PK_OK;
    if (elsewhere)
        pk_refuse(error, name->place, "%s cannot be in %s; it belongs in %s", name->text, key->path,
                  elsewhere);
    else
        pk_refuse(error, name->place, "unknown operator '%s'; %s", pk_excerpt(arena, name->text),
                  pk_spelling_advice(arena, name->text, &valid));
    return PK_BAD_RULES;
}

static pk_status read_choice(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                             const pk_yaml *node, pk_setting *value, pk_error *error) {
    const pk_yaml *name = node, *arguments = NULL;
    if (node->kind == PK_YAML_MAP && node->entries.count == 1) {
        name = node->entries.items[0].key;
        arguments = node->entries.items[0].value;
    }
    if (name->kind != PK_YAML_SCALAR ||
        (arguments && arguments->kind != PK_YAML_MAP && arguments->kind != PK_YAML_NULL))
        return pk_refuse(error, node->place,
                         "an operator is written as NAME or {NAME: {PARAMETER: VALUE}}");
    pk_written_choice choice = {0};
    pk_status status = find_operator(arena, known, key, name, &choice, error);
    for (size_t i = 0; !status && arguments && i < arguments->entries.count; i++)
        status = read_argument(arena, arguments->entries.items[i], &choice, error);
    PK_PUSH(arena, value->choices, choice);
    return status;
}

static pk_status read_choices(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                              const pk_yaml *node, pk_setting *value, pk_error *error) {
    if (node->kind == PK_YAML_NULL)
        return pk_refuse(error, node->place, "%s has no value; write [] for no operators",
                         key->path);
    if (node->kind == PK_YAML_SCALAR && strchr(node->text, ','))
        return pk_refuse(error, node->place, "%s: a list needs brackets; write [%s]", key->path,
                         pk_excerpt(arena, node->text));
    if (node->kind != PK_YAML_LIST)
        return read_choice(arena, known, key, node, value, error);
    for (size_t i = 0; i < node->entries.count; i++)
        PK_OR_RETURN(read_choice(arena, known, key, node->entries.items[i].value, value, error));
    return PK_OK;
}

static pk_status read_to_point(const pk_yaml *node, pk_setting *value, pk_error *error) {
    const pk_yaml *layer = pk_yaml_get(node, "to_point");
    if (!layer || layer->kind != PK_YAML_SCALAR || node->entries.count != 1)
        return pk_refuse(error, node->place, "too_small takes one word, or {to_point: LAYER}");
    value->amount.number = PK_TOO_SMALL_TO_POINT;
    value->text = layer->text;
    return PK_OK;
}

static pk_status read_tree(pk_arena *arena, const pk_key *key, const pk_yaml *node,
                           pk_setting *value, pk_error *error) {
    pk_codes codes;
    const pk_domain *domains = NULL;
    const pk_written_relation *relations = NULL;
    value->tree = node;
    switch (key->type) {
    case PK_KEY_FATE:
        return read_to_point(node, value, error);
    case PK_KEY_GAPS:
    case PK_KEY_DASH: /* these are read as their ranges are checked */
        return PK_OK;
    case PK_KEY_NAMES:
        return pk_codes_read(arena, pk_key_name(key), node, &codes, error);
    case PK_KEY_PAIRS:
        return pk_pairs_read(arena, key, node, &(pk_pairs){0}, error);
    case PK_KEY_CLASSES:
        return pk_classes_read(arena, node, &(pk_recipe){0}, error);
    case PK_KEY_SIMILARITY:
        return pk_similarity_read(arena, node, &(pk_coverage_rules){0}, error);
    case PK_KEY_DOMAINS:
        return pk_domains_read(arena, node, &domains, error);
    case PK_KEY_RELATIONS:
        return pk_relations_read(arena, node, &relations, error);
    default:
        return node->kind == PK_YAML_LIST
                   ? PK_OK
                   : pk_refuse(error, node->place,
                               "series takes a list; open each entry with '- scale:'");
    }
}

static pk_status read_typed(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                            const pk_yaml *node, pk_setting *value, pk_error *error) {
    if (key->type == PK_KEY_BOUNDS)
        return pk_bounds_read(arena, known, node, value, error);
    if (key->type == PK_KEY_OPERATORS)
        return read_choices(arena, known, key, node, value, error);
    if (key->type == PK_KEY_COLOR)
        return pk_color_read(arena, key, node, value, error);
    if ((key->type >= PK_KEY_NAMES && key->type <= PK_KEY_SERIES) || key->type == PK_KEY_DASH ||
        (key->type == PK_KEY_FATE && node->kind == PK_YAML_MAP))
        return read_tree(arena, key, node, value, error);
    PK_OR_RETURN(demand_scalar(key, node, error));
    switch (key->type) {
    case PK_KEY_FLAG:
        return read_flag(arena, key, node, value, error);
    case PK_KEY_WORD:
    case PK_KEY_FATE:
        return read_word(arena, key, key->words, node, value, error);
    case PK_KEY_TEXT:
        value->text = node->text;
        if (!node->text[strspn(node->text, " \t\n")])
            return pk_refuse(error, node->place, "%s has no value", pk_key_name(key));
        return PK_OK;
    default:
        if (key->words && isalpha((unsigned char)*node->text))
            return read_word(arena, key, key->words, node, value, error);
        return read_amount(arena, key, node, &value->amount, error);
    }
}

pk_status pk_setting_read(pk_arena *arena, const pk_vocabulary *known, const pk_key *key,
                          const pk_yaml *node, pk_setting *value, pk_error *error) {
    *value = (pk_setting){.place = pk_place_text(arena, node->place)};
    PK_OR_RETURN(read_typed(arena, known, key, node, value, error));
    return pk_setting_check_range(arena, key, value, 0, error);
}
