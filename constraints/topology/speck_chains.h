/* Polygons too small to show that hang together. When their ground is shared out, the features
 * around them come to meet, though no single speck touched both. */
#pragma once

#include "constraints/topology/contacts.h"

typedef PK_LIST(uint32_t) pk_chain_list;

typedef struct pk_speck_chains {
    pk_path_ids specks; /* the tree's items */
    pk_box_tree tree;
    uint32_t *chains;   /* of each speck */
    pk_chain_list *met; /* for each source feature, the chains that it meets */
} pk_speck_chains;

pk_speck_chains pk_chain_specks(const pk_contact_case *with);

/* Whether `place` is on the ground of a chain that one of each of two lists of source features met.
 */
bool pk_specks_lay_between(const pk_contact_case *with, const pk_speck_chains *chains,
                           pk_relatives ones, pk_relatives others, pk_point place);
