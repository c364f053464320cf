/* Scatter plots, whose axes need not start at zero. Needs page.js and plots.js. */
'use strict';

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {string[]} [names] of the places 0, 1, 2 and so on, if it is no axis of numbers
 */

/**
 * @typedef {object} Dot
 * @property {number} x
 * @property {number} y
 * @property {string} fill
 * @property {string} tip
 * @property {number} [trial] its id
 */

const TICK_NUMBER = new Intl.NumberFormat('en', {maximumSignificantDigits: 7});

/**
 * Ticks that enclose the values, and the share of the way along the axis of any value.
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} letters how many fit along it
 */
function scaleOf({names}, values, letters) {
  if (names) {
    const room = Math.max(3, Math.floor(letters / names.length));
    return {
      shareOf: (/** @type {number} */ value) => (value + 0.5) / names.length,
      ticks: names.map((name, value) =>
        ({value, text: name.length > room ? `${name.slice(0, room - 1)}…` : name})),
    };
  }
  const least = values.reduce((a, b) => Math.min(a, b)), most = values.reduce((a, b) => Math.max(a, b));
  const step = roundDown((most - least || Math.abs(most) || 1) / 2.4);
  const first = Math.floor(least / step + 1e-9), count = Math.max(1, Math.ceil(most / step - 1e-9) - first);
  return {
    shareOf: (/** @type {number} */ value) => 0.03 + 0.94 * (value / step - first) / count,
    ticks: Array.from({length: count + 1}, (_, i) => (first + i) * step)
      .map(value => ({value, text: TICK_NUMBER.format(value)})),
  };
}

/**
 * @param {Plot} plot
 * @param {object} parts
 * @param {Axis} parts.across
 * @param {Axis} parts.up
 * @param {Dot[]} parts.dots later ones lie on top
 * @param {{x: number, y: number}[]} parts.line
 * @param {number} [parts.width]
 * @param {number} [parts.height]
 */
function scatterPlot(plot, {across, up, dots, line, width = PLOT_WIDTH, height = PLOT_HEIGHT}) {
  if (!dots.length) return plotCard({...plot, remark: 'No trial has these values.'}, 1, []);
  const xs = scaleOf(across, dots.map(dot => dot.x), width / 7), ys = scaleOf(up, dots.map(dot => dot.y), 16);
  const left = 26 + 6 * Math.max(...ys.ticks.map(tick => tick.text.length));
  const area = {left, right: width - 16, top: 6, bottom: height - 36};
  const xOf = (/** @type {number} */ x) => area.left + (area.right - area.left) * xs.shareOf(x);
  const yOf = (/** @type {number} */ y) => area.bottom - (area.bottom - area.top) * ys.shareOf(y);
  const rule = (/** @type {string} */ d) => svgElement('path', {d, stroke: PLOT_COLOURS.grid});
  const turned = `translate(10 ${(area.top + area.bottom) / 2}) rotate(-90)`;
  const marks = [
    ...ys.ticks.flatMap(({value, text}) => [rule(`M${area.left} ${yOf(value)}H${area.right}`),
      plotText(area.left - 6, yOf(value) + 4, 'end', text)]),
    ...xs.ticks.flatMap(({value, text}) => [rule(`M${xOf(value)} ${area.top}V${area.bottom}`),
      plotText(xOf(value), area.bottom + 15, 'middle', text)]),
    plotText((area.left + area.right) / 2, height - 4, 'middle', across.title),
    svgElement('text', {transform: turned, 'text-anchor': 'middle'}, up.title),
    svgElement('polyline', {points: line.map(({x, y}) => `${xOf(x)},${yOf(y)}`).join(' '), fill: 'none',
      stroke: PLOT_COLOURS.after, 'stroke-width': 1.5}),
  ];
  const cloud = svgElement('g', {stroke: '#fff', 'stroke-width': 0.7});
  for (const {x, y, fill: colour, tip, trial} of dots) {
    /** @type {Record<string, string | number>} */
    const link = trial ? {class: 'trial', 'data-trial': trial} : {};
    const size = dots.length > 300 ? 2.2 : 4.2;
    cloud.append(svgElement('circle', Object.assign({cx: xOf(x), cy: yOf(y), r: size, fill: colour}, link),
      svgElement('title', {}, tip)));
  }
  const card = plotCard(plot, height, [...marks, cloud]);
  if (card.lastElementChild) card.lastElementChild.setAttribute('viewBox', `0 0 ${width} ${height}`);
  return card;
}
