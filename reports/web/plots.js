/* Plots as SVG, each in a card with a title and a legend. Needs page.js. */
'use strict';

/** @typedef {{label: string, fill: string, values: number[]}} Series */
/** @typedef {{title: string, remark: string, series: Series[]}} Plot */
/** @typedef {{left: number, right: number, top: number, bottom: number}} PlotArea */

const PLOT_WIDTH = 360;
const PLOT_HEIGHT = 230;
const PLOT_COLOURS = {before: '#b3bdc7', after: '#17608f', grid: '#e6eaee', limit: '#b8281f'};

/**
 * The greatest of 1, 2, 5, 10, 20 and so on that is no more than `most`.
 * @param {number} most
 */
function roundDown(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

/**
 * Round values from 0 to `most` or just above.
 * @param {number} most
 */
function ticksUpTo(most) {
  const step = roundDown((most || 1) / 2.4);
  return Array.from({length: Math.ceil((most || 1) / step) + 1}, (_, i) => i * step);
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} anchor start, middle or end
 * @param {string} text
 */
function plotText(x, y, anchor, text) {
  return svgElement('text', {x, y, 'text-anchor': anchor}, text);
}

/**
 * @param {Plot} plot
 * @param {number} height
 * @param {Content[]} marks
 */
function plotCard({title, remark, series}, height, marks) {
  const viewBox = `0 0 ${PLOT_WIDTH} ${height}`;
  return element('figure.card.plot', element('h3', title), element('p', remark),
    element('ul.legend', ...legendItems(series)),
    svgElement('svg', {viewBox, role: 'img', 'aria-label': title}, ...marks));
}

/**
 * Grid lines with their values, and the function from a value to its height.
 * @param {PlotArea} area
 * @param {number} most
 * @param {string} unit
 */
function valueAxis(area, most, unit) {
  const ticks = ticksUpTo(most);
  const yOf = (/** @type {number} */ value) =>
    area.bottom - (area.bottom - area.top) * value / ticks[ticks.length - 1];
  return {yOf, marks: ticks.flatMap(tick => [
    svgElement('path', {d: `M${area.left} ${yOf(tick)}H${area.right}`, stroke: PLOT_COLOURS.grid}),
    plotText(area.left - 6, yOf(tick) + 4, 'end', formatNumber(tick, unit)),
  ])};
}

/**
 * Each series as percentages of its own total, side by side in each bin.
 * @param {Plot} plot
 * @param {object} bins
 * @param {string} bins.axis the title under them
 * @param {(bin: number) => string} bins.name in full, for the tooltip
 * @param {[number, string][]} bins.ticks places, counted in bins, with their labels
 * @param {[number, string]} [bins.limit] a line to draw, likewise
 */
function histogram(plot, {axis, name, ticks, limit}) {
  const area = {left: 36, right: PLOT_WIDTH - 6, top: 8, bottom: PLOT_HEIGHT - 36};
  const shares = plot.series.map(({values}) => {
    const total = sumOf(values, value => value) || 1;
    return values.map(value => 100 * value / total);
  });
  const {yOf, marks} = valueAxis(area, Math.max(...shares.flat()), '%');
  const binWidth = (area.right - area.left) / shares[0].length;
  const xOf = (/** @type {number} */ bin) => area.left + bin * binWidth;
  const width = 0.84 * binWidth / shares.length;
  plot.series.forEach(({label, fill: colour}, i) => shares[i].forEach((share, bin) => {
    // What is rare must still be seen.
    const height = share && Math.max(1, area.bottom - yOf(share));
    marks.push(svgElement('rect',
      {x: xOf(bin + 0.08) + i * width, y: area.bottom - height, width, height, fill: colour},
      svgElement('title', {}, `${label}, ${name(bin)}: ${formatNumber(share, '%')}`)));
  }));
  for (const [bin, label] of ticks) marks.push(plotText(xOf(bin), area.bottom + 15, 'middle', label));
  if (limit) marks.push(plotText(xOf(limit[0]) + 5, area.top + 14, 'start', limit[1]),
    svgElement('path', {d: `M${xOf(limit[0])} ${area.top}V${area.bottom}`,
      stroke: PLOT_COLOURS.limit, 'stroke-dasharray': '4 3'}));
  marks.push(plotText((area.left + area.right) / 2, PLOT_HEIGHT - 4, 'middle', axis));
  return plotCard(plot, PLOT_HEIGHT, marks);
}

/**
 * A bar for each name, with each series drawn over the one before: parts of a whole.
 * @param {Plot} plot
 * @param {string[]} names
 */
function barChart(plot, names) {
  const pitch = Math.min(34, Math.max(20, PLOT_HEIGHT / names.length));
  const left = Math.min(130, 12 + 6 * Math.max(...names.map(name => name.length)));
  const most = Math.max(...plot.series.flatMap(({values}) => values)) || 1;
  const widthOf = (/** @type {number} */ value) => (PLOT_WIDTH - left - 104) * value / most;
  return plotCard(plot, pitch * names.length, names.flatMap((name, row) => {
    const middle = (row + 0.5) * pitch;
    const values = plot.series.map(series => series.values[row]);
    return [
      plotText(left - 8, middle + 4, 'end', name),
      ...plot.series.map(({fill: colour}, i) => svgElement('rect',
        {x: left, y: middle - 0.3 * pitch, width: widthOf(values[i]), height: 0.6 * pitch, fill: colour})),
      plotText(left + widthOf(Math.max(...values)) + 6, middle + 4, 'start',
        values.map(value => formatNumber(value)).reverse().join(' of ')),
    ];
  }));
}
