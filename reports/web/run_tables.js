/* The tables that the page and its printed form share: accuracy, density and waivers. */
'use strict';

/**
 * @typedef {object} Waiver A row of perkal_waivers.
 * @property {string} constraint_name
 * @property {string | null} layer
 * @property {number | null} feature_id
 * @property {number | null} x
 * @property {number | null} y
 * @property {string} reason
 * @property {string} given_in
 * @property {number} matches
 */

/**
 * The least accurate layers come first.
 * @param {Check[]} checks
 * @param {number} scale
 * @param {number} most rows
 */
function accuracyTable(checks, scale, most) {
  /** @type {(layer: string | null, name: string) => number | null} */
  const valueOf = (layer, name) => {
    const row = checks.find(check => check.layer === layer && check.check_name === name);
    return row ? row.value_after : null;
  };
  const rows = checks.filter(check => check.check_name === 'shift_rmse' && check.value_after !== null)
    .sort((a, b) => Number(b.value_after) - Number(a.value_after)).slice(0, most);
  const columns = [['RMSE', 'shift_rmse'], ['CE90', 'shift_ce90']].flatMap(([title, name]) => [
    {title: `${title} on the map`, factor: 1, unit: 'mm'}, {title: 'on the ground', factor: scale / 1000, unit: 'm'},
  ].map(({title: heading, factor, unit}) => ({title: heading, classes: '.number',
    cell: (/** @type {Check} */ row) => formatNumber(factor * Number(valueOf(row.layer, name)), unit)})));
  return rows.length > 0 && table([{title: 'Shift of the layer', cell: row => row.layer}, ...columns], rows);
}

function densityTable() {
  /** @type {Record<string, any>[]} */
  const rows = readTable('density-summary').map(row =>
    ({...row, measure: DENSITY_MEASURES.find(([stem]) => stem === row.name)}));
  return rows.length > 0 && table([
    {title: `In squares of ${SQUARE_MM} mm`,
      cell: (/** @type {Record<string, any>} */ row) => row.measure[1]},
    ...[['Mean before', 'mean_before'], ['Mean after', 'mean'], ['Most before', 'most_before'], ['Most after', 'most']]
      .map(([title, key]) => ({title, classes: '.number',
        cell: (/** @type {Record<string, any>} */ row) => formatNumber(row[key], row.measure[2])})),
    {title: 'Fullest at', classes: '.number.wide-only', cell: row => coordinatesOf(row)},
  ], rows);
}

/** @param {Waiver[]} waivers */
function waiverTable(waivers) {
  return waivers.length > 0 && table([
    {title: 'Check', cell: row => row.constraint_name},
    {title: 'Accepts', cell: ({matches}) =>
      matches ? badge(countOf(matches, 'violation'), 'pass') : badge('no longer matches', 'warning')},
    {title: 'Feature', cell: row => [row.layer, row.feature_id].filter(part => part !== null).join(':')},
    {title: 'Place', classes: '.number.wide-only', cell: coordinatesOf},
    {title: 'Reason', classes: '.long', cell: row => [element('span', row.reason), element('small', row.given_in)]},
  ], waivers);
}

/** @returns {Content[]} */
function phaseBadges() {
  /** @type {{phase: string | null, met: number, places: number}[]} */
  const phases = readTable('verdicts');
  return phases.map(({phase, met, places}) => phase &&
    badge(`${phase} phase: ${met ? 'met' : `not met, ${countOf(places, 'place')}`}`, met ? 'pass' : 'fail'));
}
