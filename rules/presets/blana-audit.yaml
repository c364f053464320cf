# The conformance profile of Blana (2022), for `perkal audit`: her checks bind, and the disc's only
# warn. Holes and orphans that the source has already are no fault of generalizing.
version: 1
name: Blana's conformance profile

checks:
  pockets: {binding: false}
  separation: {binding: false}
  granularity: {binding: false}

  attributes: {binding: true}
  missing_fields: {binding: true}
  holes: {binding: introduced}
  orphans: {binding: introduced}
  crowding: {binding: true}

  corridor: {binding: true}
  coincidence: {binding: true}
  bottlenecks: {binding: true, max_rate: 15%}
  sharp_corners: {binding: true, max_rate: 15%}
