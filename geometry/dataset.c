#include "geometry/dataset.h"

double pk_polygon_area(const pk_feature *feature) {
    double area = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role >= PK_ROLE_SHELL)
            area += (feature->paths[p].role == PK_ROLE_SHELL ? 1 : -1) *
                    fabs(pk_line_area(feature->paths[p].line));
    return area;
}
