/* A small map in which each feature has another story, at 1:1,000,000.
 *
 *   land:1   a square island of 9 mm, with an inlet 0.2 mm wide whose head is at 4500,7500
 *   land:2   an islet of 0.09 mm² at 12150,150, which is eliminated
 *   land:3   a square island of 14 mm around 27000,7000, which needs nothing
 *   land:4   an island around 41000,1000, which `keep` filters out
 *   roads:1  and roads:2, whose ends lie too close at 0,-9000 and cannot move */
#pragma once

/* Writes in.gpkg and rules.yaml too. */
void write_story_map(const char *path);
