/* The audit that the constraints on a network share. */
#ifndef PK_CONSTRAINTS_DENSITY_NETWORK_AUDIT_H
#define PK_CONSTRAINTS_DENSITY_NETWORK_AUDIT_H

#include "constraints/findings.h"

pk_inspection pk_inspect_network;

#endif
