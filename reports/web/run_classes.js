/* The classes of a coverage: their areas before and after, and what became of each. */
'use strict';

/**
 * @typedef {object} ClassTotal
 * @property {string} layer
 * @property {string} class
 * @property {number} before_ha
 * @property {number} after_ha
 * @property {number | null} change_percent
 */

/**
 * @typedef {object} ClassFlow
 * @property {string} layer
 * @property {string | null} class_before
 * @property {string | null} class_after
 * @property {number} area_mm2
 */

/** Smaller flows are in the table perkal_class_flows. */
const LEAST_FLOW_PERCENT = 0.5;

/** @param {ClassFlow[]} flows out of one class, the greatest first */
function describeFlows(flows) {
  const whole = sumOf(flows, flow => flow.area_mm2);
  return flows.filter(flow => 100 * flow.area_mm2 >= LEAST_FLOW_PERCENT * whole).map(flow => {
    const fate = flow.class_after === flow.class_before ? 'stays' : `to ${flow.class_after || 'no class'}`;
    return `${formatNumber(100 * flow.area_mm2 / whole, '%')} ${fate}`;
  }).join(', ');
}

function showClasses() {
  /** @type {ClassTotal[]} */
  const totals = readTable('class-totals');
  /** @type {ClassFlow[]} */
  const flows = readTable('class-flows');
  byId('classes').hidden = totals.length === 0;
  fill(byId('class-tables'), [...groupBy(totals, row => row.layer)].flatMap(([layer, rows]) => [
    element('h3', layer),
    table([
      {title: 'Class', cell: row => row.class},
      {title: 'Before', classes: '.number', cell: row => formatNumber(row.before_ha, 'ha')},
      {title: 'After', classes: '.number', cell: row => formatNumber(row.after_ha, 'ha')},
      {title: 'Change', classes: '.number', cell: row => formatNumber(row.change_percent, '%')},
      {title: 'What became of it', cell: row =>
        describeFlows(flows.filter(flow => flow.layer === layer && flow.class_before === row.class))},
    ], rows)]));
}
