/* A Leaflet map of the data that pk_page_map writes. Its unit is a millimetre on the map.
 * Needs page.js and plots.js. */
'use strict';

/**
 * @typedef {object} Plate All that one layer draws with one symbol.
 * @property {string} layer
 * @property {string} label
 * @property {'area' | 'line' | 'point'} mark
 * @property {string | null} stroke
 * @property {string | null} casing
 * @property {string | null} fill
 * @property {number} widthMm with the casing
 * @property {number} casingMm on each side
 * @property {number[]} dashMm
 * @property {number[][]} paths each as steps in micrometres: dx, dy, dx, dy and so on
 */

/**
 * @typedef {object} MapData
 * @property {[number, number]} cornerMm where the paths start from
 * @property {[number, number]} sizeMm
 * @property {boolean} statesSymbols whether the rules do
 * @property {Plate[]} result
 * @property {Plate[]} source
 * @property {[number, number[]][]} segments agent and path
 * @property {number} thinnedMm
 * @property {number} resultThinnedMm
 * @property {number} pointStep
 */

/** @typedef {(plate: Plate, pixelsPerMm: number) => L.PathOptions} Painter */

/* CSS has 96 pixels to the inch, and at zoom 0 Leaflet draws one pixel for each unit. */
const TRUE_SIZE_ZOOM = Math.log2(96 / 25.4);

/** @param {number[]} steps */
function decodePath(steps) {
  /** @type {L.Place[]} */
  const places = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    x += steps[i];
    y += steps[i + 1];
    places.push([y / 1000, x / 1000]);
  }
  return places;
}

/**
 * Adds a plate for each line's casing. All come before the first cased line, so that junctions are open.
 * @param {Plate[]} plates
 * @returns {Plate[]}
 */
function withCasings(plates) {
  const cased = plates.filter(({mark, casing}) => mark === 'line' && casing);
  const casings = cased.map(plate => ({...plate, stroke: plate.casing, casing: null, casingMm: 0, dashMm: []}));
  return plates.flatMap(plate => plate === cased[0] ? [...casings, plate] : [plate]);
}

/** @type {Painter} */
function paintAsPrinted({mark, stroke, casing, fill: inside, widthMm, casingMm, dashMm}, pixelsPerMm) {
  const color = mark === 'point' ? casing : stroke;
  return {color, stroke: color !== null, opacity: 1, fillColor: inside, fill: inside !== null, fillOpacity: 1,
    weight: (mark === 'point' ? casingMm : widthMm - 2 * casingMm) * pixelsPerMm,
    radius: (widthMm - casingMm) / 2 * pixelsPerMm,
    dashArray: dashMm.map(length => length * pixelsPerMm), lineCap: dashMm.length ? 'butt' : 'round'};
}

/**
 * What lies on top comes first.
 * @param {Plate[]} plates
 * @returns {Key[]}
 */
function keysOf(plates) {
  // Larger than true size, so that a casing shows.
  const pixelsPerMm = 8;
  const seen = plates.filter(plate => plate.stroke || plate.fill || plate.casing);
  const keys = seen.map(({label, mark, stroke, casing, fill: inside, widthMm, dashMm}) => ({
    label, mark, stroke: (mark === 'point' ? casing : stroke) || 'none', fill: inside || 'none',
    casing: casing || undefined, width: Math.min(9, Math.max(casing ? 3 : 1, widthMm * pixelsPerMm)),
    dashes: dashMm.map(length => length * pixelsPerMm / 2),
  }));
  return [...new Map(keys.map(key => [JSON.stringify(key), key])).values()].reverse();
}

class PlateMap {
  /**
   * @param {HTMLElement} container
   * @param {MapData} data
   * @param {number} scale the denominator
   */
  constructor(container, data, scale) {
    this.data = data;
    this.leaflet = L.map(container, {
      crs: L.CRS.Simple, minZoom: -20, maxZoom: 11, zoomSnap: 0, attributionControl: false,
      scrollWheelZoom: false, wheelPxPerZoomLevel: 40, renderer: L.canvas({tolerance: 5}),
    });
    this.leaflet.createPane('plates').style.zIndex = '300';
    this.renderer = L.canvas({pane: 'plates'});
    /** @type {Map<Plate, L.Path[]>} */
    this.shapes = new Map();
    /** @type {[Plate[], Painter][]} */
    this.shown = [];
    this.showAll();
    this.leaflet.setMinZoom(Math.min(TRUE_SIZE_ZOOM, this.leaflet.getZoom()) - 1);
    this.leaflet.on('zoomend', () => this.paint());
    // The wheel scrolls the page until the reader turns to the map.
    container.addEventListener('pointerdown', () => this.leaflet.scrollWheelZoom.enable());
    container.addEventListener('mouseleave', () => this.leaflet.scrollWheelZoom.disable());
    this.addScaleBar(scale);
  }

  get pixelsPerMm() {
    return 2 ** this.leaflet.getZoom();
  }

  showAll() {
    const [width, height] = this.data.sizeMm;
    this.leaflet.fitBounds([[-1, -1], [height + 1, width + 1]], {padding: [12, 12], animate: false});
  }

  /** @param {number} scale */
  addScaleBar(scale) {
    const box = element('div.map-scale');
    const update = () => {
      const metresPerPixel = scale / 1000 / this.pixelsPerMm;
      const metres = roundDown(140 * metresPerPixel);
      const bar = element('div');
      bar.style.width = `${metres / metresPerPixel}px`;
      const times = formatNumber(2 ** (this.leaflet.getZoom() - TRUE_SIZE_ZOOM));
      fill(box, [metres >= 1000 ? formatNumber(metres / 1000, 'km') : formatNumber(metres, 'm'),
        element('span.muted', times === '1' ? ' · true size' : ` · ${times} × true size`), bar]);
    };
    Object.assign(L.control({position: 'bottomleft'}), {onAdd: () => box}).addTo(this.leaflet);
    this.leaflet.on('zoomend', update);
    update();
  }

  /** @param {Plate} plate */
  shapesOf(plate) {
    let shapes = this.shapes.get(plate);
    if (!shapes) {
      const paths = plate.paths.map(decodePath);
      const options = {renderer: this.renderer, interactive: false, smoothFactor: 0.2, fillRule: 'nonzero'};
      shapes = plate.mark === 'point' ? paths.map(([place]) => L.circleMarker(place, options))
        : paths.length ? [(plate.mark === 'area' ? L.polygon : L.polyline)(paths, options)] : [];
      this.shapes.set(plate, shapes);
    }
    return shapes;
  }

  /** @param {[Plate[], Painter][]} sets from the bottom up */
  show(sets) {
    this.shapes.forEach(shapes => shapes.forEach(shape => shape.remove()));
    this.shown = sets;
    this.paint();
    for (const plate of sets.flatMap(([plates]) => plates))
      this.shapesOf(plate).forEach(shape => shape.addTo(this.leaflet));
  }

  paint() {
    for (const [plates, painter] of this.shown)
      for (const plate of plates) {
        const style = painter(plate, this.pixelsPerMm);
        this.shapesOf(plate).forEach(shape => shape.setStyle(style));
      }
  }
}
