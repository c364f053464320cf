/* The form to hand in, which is all that prints. Every list is cut, so that five A4 pages hold it. */
'use strict';

const MOST_PRINTED = {files: 8, layers: 8, checks: 110, places: 10, waivers: 10};
const PRINT_PIXELS_PER_MM = 8;
const INSET_MAP_MM = 10;
const NUMBER_PIXELS = 15;
/* No usual symbol has it. */
const SOURCE_COLOUR = '#c013a8';

/** Pictures of the map on canvases, which keep the PDF small whatever the map holds. */
class Sketcher {
  /** @param {MapData} data */
  constructor(data) {
    this.data = data;
    const decode = (/** @type {Plate} */ plate) => ({plate, paths: plate.paths.map(decodePath)});
    this.source = data.source.map(decode);
    this.result = withCasings(data.result).map(decode);
  }

  /**
   * @param {number[]} frame west, south, width and height, in millimetres on the map
   * @param {number} paperMm the length of its longer side
   * @param {boolean} withSource
   */
  draw([west, south, width, height], paperMm, withSource) {
    const zoom = paperMm * PRINT_PIXELS_PER_MM / Math.max(width, height);
    const canvas = Object.assign(document.createElement('canvas'),
      {width: Math.ceil(width * zoom), height: Math.ceil(height * zoom)});
    canvas.style.width = `${canvas.width / PRINT_PIXELS_PER_MM}mm`;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    const pixelOf = (/** @type {L.Place} */ [y, x]) => [(x - west) * zoom, (south + height - y) * zoom];
    for (const {plate, paths} of this.result) Sketcher.paint(pen, plate, paths, pixelOf, paintAsPrinted(plate, zoom));
    for (const {plate, paths} of withSource ? this.source : [])
      Sketcher.paint(pen, plate, paths, pixelOf, {color: SOURCE_COLOUR, stroke: true, weight: 0.7, radius: 2});
    return {canvas, pen, pixelOf, zoom};
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Plate} plate
   * @param {L.Place[][]} paths
   * @param {(place: L.Place) => number[]} pixelOf
   * @param {L.PathOptions} style
   */
  static paint(pen, plate, paths, pixelOf, style) {
    const shape = new Path2D();
    const {width, height} = pen.canvas;
    for (const pixels of paths.map(path => path.map(pixelOf))) {
      const sides = pixels.reduce((all, [x, y]) => all & (Number(x < -width) | Number(x > 2 * width) << 1 |
        Number(y < -height) << 2 | Number(y > 2 * height) << 3), 15);
      if (sides) continue;
      pixels.forEach(([x, y], i) => i ? shape.lineTo(x, y) : shape.moveTo(x, y));
      if (plate.mark === 'point') shape.arc(pixels[0][0], pixels[0][1], Math.max(style.radius || 0, 1), 0, 2 * Math.PI);
    }
    Object.assign(pen, {fillStyle: style.fillColor, strokeStyle: style.color, lineJoin: 'round',
      lineCap: style.lineCap || 'round', lineWidth: Math.max(style.weight || 0, 0.5)});
    pen.setLineDash(style.dashArray || []);
    if (style.fill && plate.mark !== 'line') pen.fill(shape);
    if (style.stroke) pen.stroke(shape);
    pen.setLineDash([]);
  }

  /** @param {number} paperMm */
  whole(paperMm) {
    const margin = 1 + 0.03 * Math.max(...this.data.sizeMm);
    return this.draw([-margin, -margin, ...this.data.sizeMm.map(size => size + 2 * margin)], paperMm, false);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} centre
 * @param {string} colour
 * @param {number} radius
 * @param {string} [label] on a full disc
 */
function drawRing(pen, [x, y], colour, radius, label) {
  Object.assign(pen, {strokeStyle: colour, fillStyle: colour, lineWidth: 2.5, textAlign: 'center',
    textBaseline: 'middle', font: `bold ${1.3 * radius}px sans-serif`});
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
  if (!label) return;
  pen.fill();
  pen.fillStyle = '#fff';
  pen.fillText(label, x, y + 1);
}

/**
 * The nearest place along a spiral at which a number hides none of those `taken`, which it joins.
 * @param {number[]} wanted
 * @param {number[][]} taken
 */
function freeSpot([x, y], taken) {
  let spot = [x, y];
  const isHidden = (/** @type {number[]} */ [u, v]) => Math.hypot(u - spot[0], v - spot[1]) < 2 * NUMBER_PIXELS;
  for (let turn = 1; taken.some(isHidden); turn++)
    spot = [x + 2 * turn * Math.cos(turn), y + 2 * turn * Math.sin(turn)];
  taken.push(spot);
  return spot;
}

/**
 * A row for each layer that falls short, and one for all that pass, with the value nearest its limit.
 * @param {Check[]} checks
 */
function printedChecks(checks) {
  const strain = (/** @type {Check} */ check) => Number(check.value_after) / (check.limit_value || 1);
  const judged = checks.filter(check => !check.informs && !isUnasked(check))
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
  const isShort = (/** @type {Check} */ check) => ['fail', 'warning'].includes(check.verdict);
  const apart = groupBy(judged, check =>
    JSON.stringify([check.check_name, check.verdict, isShort(check) && check.layer]));
  const groups = [...(apart.size <= MOST_PRINTED.checks ? apart : groupBy(judged, check => check.check_name)).values()];
  const rows = groups.map(group => ({group, worst: group.filter(check => check.verdict === group[0].verdict)
    .reduce((most, check) => strain(check) > strain(most) ? check : most)}));
  return [table([
    {title: 'Check', cell: ({worst}) => worst.check_name},
    {title: 'Verdict',
      cell: ({worst}) => badge(worst.verdict, VERDICTS.includes(worst.verdict) ? worst.verdict : 'info')},
    {title: 'Layer', cell: ({worst, group}) => group.length > 1 ? `${group.length} layers` : worst.layer},
    {title: 'ISO 19157 element', cell: ({worst}) => worst.element},
    {title: 'Value', classes: '.number', cell: ({worst}) => formatNumber(worst.value_after, worst.unit)},
    {title: 'Limit', classes: '.number', cell: ({worst}) =>
      worst.max_rate ? `${formatNumber(100 * worst.max_rate, '%')} of ${worst.items}`
        : formatNumber(worst.limit_value, worst.unit)},
    {title: 'Places', classes: '.number', cell: ({group}) => formatNumber(sumOf(group, row => row.violations_after))},
  ], rows.slice(0, MOST_PRINTED.checks)), leftOut(rows.length, MOST_PRINTED.checks, 'check')];
}

/**
 * @param {number} count
 * @param {number} shown
 * @param {string} noun
 */
function leftOut(count, shown, noun) {
  return count > shown && element('p.muted', `The GeoPackage has ${countOf(count - shown, `more ${noun}`)}.`);
}

/**
 * Checks take turns, so that a common fault does not hide a rare one.
 * @param {Violation[]} violations the worst first
 */
function worstPlaces(violations) {
  const open = violations.filter(violation => !violation.waived);
  return [...groupBy(open, violation => `${violation.binding} ${violation.constraint_name}`).values()]
    .flatMap(group => group.map((violation, turn) => ({violation, turn})))
    .sort((a, b) => b.violation.binding - a.violation.binding || a.turn - b.turn)
    .slice(0, MOST_PRINTED.places).map(({violation}) => violation);
}

/**
 * @param {RunMap} map
 * @param {Sketcher} sketcher
 * @param {Violation[]} violations the worst first
 */
function printedPlaces(map, sketcher, violations) {
  const overview = sketcher.whole(115);
  const placeOf = (/** @type {Violation} */ {x, y}) => x === null || y === null ? null : map.placeOf(x, y);
  for (const place of violations.filter(violation => violation.binding).map(placeOf))
    if (place) drawRing(overview.pen, overview.pixelOf(place), MAP_COLOURS.fail, 1.5);
  /** @type {number[][]} */
  const spots = [];
  const cards = worstPlaces(violations).map((violation, i) => {
    const [place, colour] = [placeOf(violation), MAP_COLOURS[toneOf(violation)]];
    const inset = place && sketcher.draw([place[1] - INSET_MAP_MM / 2, place[0] - INSET_MAP_MM / 2,
      INSET_MAP_MM, INSET_MAP_MM], 28, true);
    if (inset) drawRing(inset.pen, inset.pixelOf(place), colour, 26);
    if (place) drawRing(overview.pen, freeSpot(overview.pixelOf(place), spots), colour, NUMBER_PIXELS, String(i + 1));
    return element('li', inset && inset.canvas, element('div',
      element('h3', `${i + 1}. ${violation.constraint_name} `, badgeOf(violation)),
      element('p', element('b', coordinatesOf(violation))), element('p', featuresOf(violation)),
      element('p', measureOf(violation)), element('p.cut', sentence(violation.reason))));
  });
  return {overview: overview.canvas, cards};
}

/**
 * @param {RunMap} map
 * @param {Sketcher} sketcher
 */
function printedDensity(map, sketcher) {
  const {canvas, pen, pixelOf, zoom} = sketcher.whole(60);
  const {tints} = tintSquares(map.squares, 'ink_percent', 'after', (x, y) => map.placeOf(x, y));
  pen.fillStyle = DENSITY_COLOUR;
  for (const {centre, opacity} of tints) {
    const [x, y] = pixelOf(centre);
    pen.globalAlpha = opacity;
    pen.fillRect(x - SQUARE_MM * zoom / 2, y - SQUARE_MM * zoom / 2, SQUARE_MM * zoom, SQUARE_MM * zoom);
  }
  return element('figure', canvas, element('figcaption', 'The darker a square, the more ink it holds.'));
}

/**
 * @param {Run} run
 * @param {Check[]} checks
 * @param {RunMap} map
 */
function fillPrintedForm(run, checks, map) {
  /** @type {{name: string, sha256: string | null, isResult: boolean}[]} */
  const files = readData('files');
  const sketcher = new Sketcher(map.data);
  const {overview, cards} = printedPlaces(map, sketcher, readTable('violations'));
  const waivers = readTable('waivers');
  fill(byId('printed-files'), [table([
    {title: 'File', cell: file => file.isResult ? 'Delivery' : 'Source'},
    {title: 'Name', cell: file => file.name},
    {title: 'SHA-256', classes: '.digest', cell: file => file.sha256 || '–'},
  ], files.slice(0, MOST_PRINTED.files)), leftOut(files.length, MOST_PRINTED.files, 'file'),
  element('p.muted', `${describeRun(run)} Coordinates are in ${run.plane || 'the map\'s plane'}.`)]);
  fill(byId('printed-phases'), phaseBadges());
  fill(byId('printed-maps'), [element('figure', overview, element('figcaption', cards.length
    ? 'The worst places have their numbers, and others that bind a dot.' : 'No place needs review.')),
  map.squares.length > 0 && printedDensity(map, sketcher)]);
  fill(byId('printed-figures'), [accuracyTable(checks, run.scale, MOST_PRINTED.layers), densityTable()]);
  fill(byId('printed-checks'), printedChecks(checks));
  fill(byId('printed-places'), cards.length ? [element('h2', 'The worst places'),
    element('p.muted', `Each picture shows ${INSET_MAP_MM} mm of the map` +
      `${map.data.source.length ? ', with the source in magenta' : ''}.`), element('ol', ...cards)] : []);
  fill(byId('printed-waivers'), waivers.length ? [element('h2', 'Waivers'),
    waiverTable(waivers.slice(0, MOST_PRINTED.waivers)), leftOut(waivers.length, MOST_PRINTED.waivers, 'waiver')] : []);
}
