/* Fills the page of a run or an audit, from top to bottom. */
'use strict';

/**
 * @typedef {object} Run The row of perkal_run.
 * @property {string} program_version
 * @property {string} command
 * @property {number} scale
 * @property {number} units_per_mm
 * @property {string} rules
 * @property {string} inputs
 * @property {string} warnings
 * @property {string | null} finished
 * @property {string | null} [history]
 * @property {string | null} [plane]
 */

const MISSING_HISTORY = new Map([
  ['accepted', 'trials that were refused or rolled back are neither shown nor counted'],
  ['none', 'it has no segments, agents or steps to show'],
]);

/**
 * @param {string} json
 * @returns {any[]} none unless it is a list
 */
function parseList(json) {
  try {
    const list = JSON.parse(json);
    return Array.isArray(list) ? list.filter(Boolean) : [];
  } catch (error) {
    return [];
  }
}

/** @param {Run} run */
function describeRun(run) {
  const finished = run.finished ? `, finished on ${run.finished.slice(0, 16).replace('T', ' at ')} UTC` : '';
  return `perkal ${run.command}, version ${run.program_version}${finished}.`;
}

/** @param {LayerCounts[]} layers */
function layerTable(layers) {
  /** @type {[string, Exclude<keyof LayerCounts, 'layer'>, string][]} */
  const counts = [['Features read', 'features', ''], ['Filtered out', 'filtered', '.wide-only'],
    ['Kept', 'kept', ''], ['Added', 'added', '.wide-only'], ['Vertices before', 'vertices_before', ''],
    ['Vertices after', 'vertices_after', '']];
  return table([{title: 'Layer', cell: row => row.layer}, ...counts.map(([title, key, classes]) => (
    {title, classes: `.number${classes}`, cell: (/** @type {LayerCounts} */ row) => formatNumber(row[key])}))], layers);
}

/**
 * @param {Run} run
 * @param {LayerCounts[]} layers
 */
function record(run, layers) {
  /** @type {{path: string, bytes: number | null, sha256: string | null}[]} */
  const inputs = parseList(run.inputs);
  /** @type {{layer: string, repair: string, count: number}[]} */
  const repairs = readTable('repairs');
  return [
    element('p.muted', describeRun(run)),
    ...parseList(run.warnings).map(warning => element('p.notice', String(warning))),
    layers.length > 0 && layerTable(layers),
    repairs.length > 0 && table([
      {title: 'Layer', cell: row => row.layer},
      {title: 'Count', classes: '.number', cell: row => formatNumber(row.count)},
      {title: 'Repair of the source', cell: row => row.repair},
    ], repairs),
    table([
      {title: 'Input', classes: '.long', cell: ({path, sha256}) => [String(path).replace(/^.*\//, ''),
        sha256 && element('small', `SHA-256 ${sha256}`)]},
      {title: 'Bytes', classes: '.number', cell: ({bytes}) => formatNumber(bytes)},
    ], inputs),
    element('details', element('summary', 'The rules in full'), element('pre', run.rules)),
  ];
}

/**
 * Says what a large map made the page leave out.
 * @param {MapData} data
 * @param {Histories} histories
 * @param {number} listed violations
 * @param {number} stored violations
 */
function omissions(data, histories, listed, stored) {
  const segments = sumOf(readTable('classes'), row => row.count);
  const agents = [...histories.agents.values()];
  const shownSegments = sumOf(agents, agent => Number(agent.kind === 'segment'));
  const told = sumOf(agents, agent => agent.has_history);
  const share = (/** @type {number} */ part, /** @type {number} */ whole) =>
    `${formatNumber(part)} of ${formatNumber(whole)}`;
  return [
    data.thinnedMm > 0 && `Lines are thinned by up to ${formatNumber(data.thinnedMm, 'mm')}, those of the ` +
      `result by ${formatNumber(data.resultThinnedMm, 'mm')}, and smaller ones are not drawn.`,
    data.pointStep > 1 && `Points are thinned to one in ${data.pointStep}.`,
    sumOf(readTable('square-count'), row => row.left_out) > 0 && 'Only the fullest squares show their density.',
    listed < stored && `${share(listed, stored)} violations are shown.`,
    shownSegments < segments && `${share(shownSegments, segments)} segments are shown, the least satisfied first.`,
    told < agents.length && `${share(told, agents.length)} agents shown have their steps listed.`,
  ].filter(Boolean);
}

/** @param {Run} run */
function showMap(run) {
  /** @type {{constraint_name: string, count: number}[]} */
  const counts = readTable('violation-counts');
  const stored = sumOf(counts, row => row.count);
  fill(byId('violation-filter'), [new Option(`All (${formatNumber(stored)})`, ''),
    ...[...groupBy(counts, row => row.constraint_name)].map(([name, rows]) =>
      new Option(`${name} (${formatNumber(sumOf(rows, row => row.count))})`, name))]);
  const [data, histories, violations] = [readData('map'), new Histories(), readTable('violations')];
  const notes = omissions(data, histories, violations.length, stored);
  byId('map-notes').hidden = notes.length === 0;
  if (notes.length) fill(byId('map-notes'), [element('b', 'This map is large. '),
    `${notes.join(' ')} The checks and plots cover all of it, and the GeoPackage holds everything.`]);
  return new RunMap(data, run, histories, violations);
}

function showRun() {
  const [[run], checks, layers] = ['run', 'quality', 'layers'].map(readTable);
  fill(byId('warnings'), [describeWarnings(checks)]);
  fill(byId('phases'), phaseBadges());
  const missing = MISSING_HISTORY.get(run.history);
  byId('history-note').hidden = !missing;
  if (missing) fill(byId('history-note'), [`This map was made with --history ${run.history}, so ${missing}.`]);
  fill(byId('figures'), headlineFigures(checks, layers));
  fill(byId('check-tables'), checkTables(checks));
  showClasses();
  const waivers = waiverTable(readTable('waivers'));
  byId('waivers').hidden = !waivers;
  fill(byId('waiver-table'), [waivers]);
  byId('accuracy').hidden = !fill(byId('accuracy-tables'),
    [accuracyTable(checks, run.scale, Infinity), densityTable()]).hasChildNodes();
  const plots = [satisfactionPlot(), displacementPlot(), operatorPlot(!missing)];
  fill(byId('plot-grid'), plots.some(Boolean) ? plots : [element('p.muted', 'This file has nothing to plot.')]);
  fill(byId('record-body'), record(run, layers));
  const map = showMap(run);
  // It takes a moment, so it waits until the page is up, unless printing starts first.
  const prepare = () => byId('printed-checks').hasChildNodes() || fillPrintedForm(run, checks, map);
  window.addEventListener('beforeprint', prepare);
  setTimeout(prepare, 300);
  return map;
}

/* Named, so that tests and the browser's console can reach the map. */
const runMap = showRun();
