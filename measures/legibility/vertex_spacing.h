/* Vertices too close to be seen apart (Blana 2022). */
#pragma once

#include "geometry/line.h"

/* The number of edges shorter than `least_gap`. */
size_t pk_count_close_vertices(pk_line line, double least_gap);
