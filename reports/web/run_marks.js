/* What lies over a run's map: violations, which cluster where they crowd, and the density grid. */
'use strict';

/**
 * @typedef {object} Mark
 * @property {L.Place} place
 * @property {'fail' | 'warning' | 'pass'} tone
 * @property {() => void} choose
 */

/** @typedef {Record<string, number | null>} Square A row of perkal_density. */

const CLUSTER_PIXELS = 46;
const SQUARE_MM = 10;
const DENSITY_COLOUR = '#6a3d8f';
/* The stem of its columns, its name and its unit. */
const DENSITY_MEASURES = [['ink_percent', 'Ink', '%'], ['line_mm', 'Line', 'mm'], ['objects', 'Objects', '']];

/**
 * Each cluster is led by its first mark, so the worst stay where they are as the map zooms.
 * @param {Mark[]} marks the worst first
 * @param {number} reachMm
 */
function clusterMarks(marks, reachMm) {
  /** @type {Map<string, Mark[][]>} */
  const cells = new Map();
  for (const mark of marks) {
    const [row, column] = mark.place.map(mm => Math.floor(mm / reachMm));
    const near = [-1, 0, 1].flatMap(up =>
      [-1, 0, 1].flatMap(across => cells.get(`${row + up},${column + across}`) || []));
    const home = near.find(([{place}]) => Math.hypot(place[0] - mark.place[0], place[1] - mark.place[1]) < reachMm);
    if (home) home.push(mark);
    else cells.set(`${row},${column}`, [...cells.get(`${row},${column}`) || [], [mark]]);
  }
  return [...cells.values()].flat();
}

class MarkLayer {
  /** @param {PlateMap} map */
  constructor(map) {
    this.map = map;
    /** @type {Mark[]} */
    this.marks = [];
    /** @type {L.Layer[]} */
    this.drawn = [];
    map.leaflet.on('moveend', () => this.show(this.marks));
  }

  /** @param {Mark[]} marks the worst first */
  show(marks) {
    const {leaflet, pixelsPerMm} = this.map;
    const view = leaflet.getBounds().pad(0.5);
    this.marks = marks;
    this.drawn.forEach(marker => marker.remove());
    this.drawn = clusterMarks(marks, CLUSTER_PIXELS / pixelsPerMm).filter(([{place}]) => view.contains(place))
      .map(cluster => this.markerFor(cluster).addTo(leaflet));
  }

  /** @param {Mark[]} cluster */
  markerFor(cluster) {
    const [{place, tone, choose}] = cluster;
    // Its colour is that of its worst, and its number counts those of that colour.
    const count = cluster.filter(mark => mark.tone === tone).length;
    const size = count > 1 ? 18 + 4 * Math.log10(count) : 12;
    const label = element('span', count > 1 && formatNumber(count));
    const icon = L.divIcon({html: label, className: `mark ${tone}`, iconSize: [size, size]});
    const zoom = this.map.leaflet.getZoom();
    return L.marker(place, {icon, title: countOf(cluster.length, 'place'), keyboard: false}).on('click', () => {
      if (cluster.length === 1 || zoom >= CLOSE_ZOOM) choose();
      else this.map.leaflet.setView(place, zoom + 1.5, {animate: false});
    });
  }
}

/**
 * The tint of each square, on one scale for source and result.
 * @param {Square[]} squares
 * @param {string} measure
 * @param {string} moment before or after
 * @param {(x: number, y: number) => L.Place} placeOf
 */
function tintSquares(squares, measure, moment, placeOf) {
  const most = squares.reduce((greatest, square) =>
    Math.max(greatest, square[`${measure}_before`] || 0, square[`${measure}_after`] || 0), 0);
  const opacityOf = (/** @type {number} */ value) => most ? 0.75 * value / most : 0;
  return {most, opacityOf, tints: squares.map(square => ({square, centre: placeOf(square.x || 0, square.y || 0),
    opacity: opacityOf(square[`${measure}_${moment}`] || 0)}))};
}

/** @param {Square} square */
function describeSquare(square) {
  return [element('h3', `The square of ${SQUARE_MM} mm at ${coordinatesOf(square)}`),
    ...DENSITY_MEASURES.map(([measure, name, unit]) => element('p', `${name}: `,
      element('b', formatNumber(square[`${measure}_after`], unit)),
      square[`${measure}_before`] !== null &&
        `, and ${formatNumber(square[`${measure}_before`], unit)} in the source`))];
}

/** @param {{x?: number | null, y?: number | null}} place */
function coordinatesOf({x, y}) {
  return typeof x === 'number' && typeof y === 'number' ? `${x.toFixed(0)}, ${y.toFixed(0)}` : '–';
}
