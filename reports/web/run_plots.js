/* The three plots of a run. Each is null if the file has nothing for it. */
'use strict';

function satisfactionPlot() {
  /** @type {{before: number | null, after: number | null, count: number}[]} tenths of satisfaction */
  const rows = readTable('satisfaction');
  if (rows.length === 0) return null;
  const binsOf = (/** @type {'before' | 'after'} */ time) =>
    Array.from({length: 11}, (_, bin) => sumOf(rows, row => row[time] === bin ? row.count : 0));
  const [before, after] = [binsOf('before'), binsOf('after')];
  return histogram({
    title: 'Satisfaction',
    remark: `Of ${countOf(sumOf(rows, row => row.count), 'agent')}, ${formatNumber(before[10])} met all ` +
      `their constraints before, and ${formatNumber(after[10])} after.`,
    series: [{label: 'Before', fill: PLOT_COLOURS.before, values: before},
      {label: 'After', fill: PLOT_COLOURS.after, values: after}],
  }, {
    axis: 'Satisfaction, from 0 to 1',
    name: bin => bin === 10 ? 'all met' : `${bin / 10} to ${(bin + 1) / 10}`,
    ticks: [[0, '0'], [2, '0.2'], [4, '0.4'], [6, '0.6'], [8, '0.8'], [10.5, 'all met']],
  });
}

function displacementPlot() {
  /** @type {{limitMm: number, binMm: number, shift: number[], loss: number[]} | null} */
  const data = readData('displacement');
  if (!data || !data.shift.some(Boolean)) return null;
  const last = data.shift.length - 1;
  const edge = (/** @type {number} */ bin) => formatNumber(bin * data.binMm);
  /** @type {[number, string][]} */
  const ticks = [0, 4, 8, 12, 16].map(bin => [bin, edge(bin)]);
  return histogram({
    title: 'Displacement',
    remark: 'Shares of the length of all lines. What was left out of the result counts as far from it.',
    series: [{label: 'Source to result', fill: PLOT_COLOURS.before, values: data.loss},
      {label: 'Result to source', fill: PLOT_COLOURS.after, values: data.shift}],
  }, {
    axis: 'Distance on the map, mm',
    name: bin => bin === last ? `over ${edge(bin)} mm` : `${edge(bin)} to ${edge(bin + 1)} mm`,
    ticks: [...ticks, [last + 0.3, 'more']],
    limit: [data.limitMm / data.binMm, 'max_shift'],
  });
}

/** @param {boolean} hasEveryTrial */
function operatorPlot(hasEveryTrial) {
  /** @type {{operator: string, tried: number, accepted: number}[]} */
  const rows = readTable('operators');
  if (rows.length === 0) return null;
  const tried = {label: 'Tried', fill: PLOT_COLOURS.before, values: rows.map(row => row.tried)};
  const accepted = {label: 'Accepted', fill: PLOT_COLOURS.after, values: rows.map(row => row.accepted)};
  const changes = countOf(sumOf(rows, row => row.tried), 'change');
  return barChart({
    title: 'Operators',
    remark: hasEveryTrial ? `${changes} tried, and ` +
      `${formatNumber(sumOf(rows, row => row.accepted))} accepted. The others were refused or rolled back.`
      : `${changes} accepted. The others that were tried are not stored.`,
    series: hasEveryTrial ? [tried, accepted] : [accepted],
  }, rows.map(row => row.operator));
}
