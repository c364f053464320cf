/* libperkal: map generalization to a specification. This header includes all the others. */
#ifndef PERKAL_PERKAL_H
#define PERKAL_PERKAL_H

#ifdef __cplusplus
extern "C" {
#endif

#include "perkal/audit.h"
#include "perkal/authoring.h"
#include "perkal/explain.h"
#include "perkal/extension.h"
#include "perkal/geometry.h"
#include "perkal/measure.h"
#include "perkal/report.h"
#include "perkal/rules.h"
#include "perkal/run.h"
#include "perkal/segment.h"
#include "perkal/series.h"
#include "perkal/status.h"
#include "perkal/tune.h"
#include "perkal/version.h"

#ifdef __cplusplus
}
#endif

#endif
