/* The audit that the constraints on a network share. */
#pragma once

#include "constraints/findings.h"

pk_inspection pk_inspect_network;
