/* The headline figures and the tables of checks. */
'use strict';

/**
 * @typedef {object} Check A row of perkal_quality.
 * @property {string} check_name
 * @property {string | null} layer
 * @property {string | null} element
 * @property {string | null} unit
 * @property {number | null} value_before
 * @property {number | null} value_after
 * @property {number | null} limit_value
 * @property {number} violations_before
 * @property {number} violations_after
 * @property {number} binding
 * @property {string} verdict
 * @property {string | null} [code]
 * @property {string | null} [items]
 * @property {number | null} [items_tested]
 * @property {number | null} [rate]
 * @property {number | null} [max_rate]
 * @property {number} [informs]
 * @property {string | null} [skipped]
 */

/**
 * @typedef {object} LayerCounts
 * @property {string} layer
 * @property {number} features
 * @property {number} filtered
 * @property {number} kept
 * @property {number} added
 * @property {number} vertices_before
 * @property {number} vertices_after
 */

const VERDICTS = ['fail', 'warning', 'info', 'skipped', 'pass'];
const MOST_CHECKS_OPEN = 10;

/** @param {Check[]} checks */
function namesOf(checks) {
  return [...new Set(checks.map(check => check.check_name))];
}

/** @param {Check} check */
function isUnasked(check) {
  return (check.skipped || '').startsWith('the rules ');
}

/** @param {Check[]} checks */
function describeWarnings(checks) {
  const warned = namesOf(checks.filter(check => check.verdict === 'warning'));
  return warned.length > 0 && `Warnings, which do not decide the verdict: ${warned.join(', ')}.`;
}

/**
 * @param {Check[]} checks
 * @param {LayerCounts[]} layers
 */
function headlineFigures(checks, layers) {
  const binding = checks.filter(check => check.binding && check.verdict !== 'skipped');
  const shifts = checks.filter(check => check.check_name === 'shift' && check.value_after !== null)
    .sort((a, b) => Number(b.value_after) - Number(a.value_after));
  const inSource = (/** @type {number} */ count) => `${formatNumber(count)} in the source`;
  const failing = namesOf(binding.filter(check => check.verdict === 'fail'));
  const names = namesOf(binding);
  return [
    figure('Binding checks passed', `${names.length - failing.length} of ${names.length}`,
      `on ${countOf(new Set(checks.map(check => check.layer).filter(Boolean)).size, 'layer')}`),
    figure('Places to review', formatNumber(sumOf(readTable('verdicts'), phase => phase.places)),
      inSource(sumOf(binding, check => check.violations_before))),
    shifts.length > 0 && figure('Greatest shift', formatNumber(shifts[0].value_after, shifts[0].unit),
      `${formatNumber(shifts[0].limit_value, shifts[0].unit)} allowed`),
    layers.length > 0 && figure('Features', formatNumber(sumOf(layers, layer => layer.kept + layer.added)),
      inSource(sumOf(layers, layer => layer.features))),
    layers.length > 0 && figure('Vertices', formatNumber(sumOf(layers, layer => layer.vertices_after)),
      inSource(sumOf(layers, layer => layer.vertices_before))),
  ];
}

/**
 * @param {string} title
 * @param {(check: Check) => number | null} valueOf
 * @param {boolean} isMeasure rather than a count of violations
 * @returns {Column<Check>}
 */
function numberColumn(title, valueOf, isMeasure) {
  return {title, order: valueOf, classes: isMeasure ? '.number.wide-only' : '.number',
    cell: check => formatNumber(valueOf(check), isMeasure ? check.unit : null)};
}

/** @param {Check} check */
function rateCell({rate, max_rate: most, items_tested: tested, items}) {
  if (typeof rate !== 'number') return '–';
  return [formatNumber(100 * rate, '%') + (most ? ` (${formatNumber(100 * most, '%')} allowed)` : ''),
    element('small', `of ${formatNumber(tested)} ${items || ''}`)];
}

/** @param {Check[]} checks */
function checkTable(checks) {
  const ifRun = (/** @type {Check} */ check, /** @type {number} */ count) =>
    check.verdict === 'skipped' ? null : count;
  return table([
    {title: 'Check', order: check => check.check_name, cell: check => [element('b', check.check_name),
      element('small.wide-only', [check.code, check.element].filter(Boolean).join(' · ')),
      element('small.narrow-only', check.layer), element('small', check.skipped || '')]},
    {title: 'Verdict', order: check => VERDICTS.indexOf(check.verdict),
      cell: check => badge(check.verdict, VERDICTS.includes(check.verdict) ? check.verdict : 'info')},
    {title: 'Layer', classes: '.wide-only', order: check => check.layer, cell: check => check.layer || 'all'},
    numberColumn('Violations before', check => ifRun(check, check.violations_before), false),
    numberColumn('Violations after', check => ifRun(check, check.violations_after), false),
    numberColumn('Value before', check => check.value_before, true),
    numberColumn('Value after', check => check.value_after, true),
    numberColumn('Limit', check => check.limit_value, true),
    {title: 'Failing', classes: '.number.wide-only', cell: rateCell,
      order: check => typeof check.rate === 'number' ? check.rate : null},
  ], checks);
}

/** @param {Check} check */
function foldOf(check) {
  if (check.verdict === 'skipped') return isUnasked(check) ? 'Not asked for by the rules' : 'Could not be made';
  if (check.informs) return 'For information only';
  return check.verdict === 'pass' ? 'Further checks that pass' : 'Further failures and warnings';
}

/**
 * The gravest checks stay in view; the rest are there to unfold.
 * @param {Check[]} checks
 */
function checkTables(checks) {
  const rank = (/** @type {Check} */ check) =>
    VERDICTS.indexOf(check.verdict) + (check.informs || check.verdict === 'skipped' ? VERDICTS.length : 0);
  const ordered = [...checks].sort((a, b) => rank(a) - rank(b) || b.violations_before - a.violations_before);
  const open = ordered.filter(check => rank(check) < VERDICTS.length).slice(0, MOST_CHECKS_OPEN);
  const folds = [...groupBy(ordered.slice(open.length), foldOf)].map(([title, rows]) =>
    element('details', element('summary', `${title} (${rows.length})`), checkTable(rows)));
  return [open.length > 0 && checkTable(open), ...folds];
}
