/* Small towns for the command: `buildings` and perhaps `roads`, `lakes` and `places` in TOWN. At
 * 1:50,000 a house is at least 20 m square, 7.5 m from the next and 15 m from the axis of a road.
 */
#pragma once

#include "geometry/point.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define TOWN "in.gpkg"
#define TOWN_MAP "map.gpkg"
#define TOWN_RULES "rules.yaml"

enum { MOST_HOUSES = 400 };

typedef struct houses {
    test_feature items[MOST_HOUSES];
    size_t count;
} houses;

const char *rectangle_wkt(double x, double y, double width, double height);
/* Of `kind=house` unless `attributes` says otherwise. `kind=church` is protected. */
void add_house(houses *all, const char *wkt, const char *attributes);
/* Of 10 m by 8 m, with their centres along `y`. */
void add_row(houses *all, double x, double y, double step, size_t count);
void write_houses(const houses *all);
/* TOWN_RULES, whose text ends within the layer `buildings`, followed by `more`. */
void write_town_rules(const char *more);

/* Makes TOWN_MAP under these rules. The run and an audit must both find the specification met. */
void generalize_town(const char *more);
/* The buildings on TOWN_MAP. */
shape_list standing(void);
pk_point centre_of(shape polygon);
size_t count_right_angles(shape polygon);
