/* The map of a run: its four views, the segments, and the violations with their list. */
'use strict';

/**
 * @typedef {object} Violation A row of perkal_violations.
 * @property {string} constraint_name
 * @property {number | null} value
 * @property {number | null} limit_value
 * @property {string | null} unit
 * @property {string | null} layer
 * @property {number | null} feature_id
 * @property {string | null} other_layer
 * @property {number | null} other_feature_id
 * @property {number | null} agent_id
 * @property {string} origin
 * @property {number} binding
 * @property {string | null} reason
 * @property {string | null} waived the reason of the waiver that accepts it
 * @property {number | null} x
 * @property {number | null} y
 */

const MAP_COLOURS = {source: '#e08a3c', result: '#14344d', fail: '#d01c12', warning: '#b07400', pass: '#1c7347',
  chosen: '#ffe14d'};
/* Near enough to see a tenth of a millimetre. */
const CLOSE_ZOOM = TRUE_SIZE_ZOOM + 4;

/**
 * Lines of one colour and a constant width on the screen.
 * @param {string} color
 * @param {number} weight
 * @param {number} fillOpacity
 * @returns {Painter}
 */
function paintPlainly(color, weight, fillOpacity) {
  return plate => ({color, weight, stroke: true, radius: 3, fillColor: color, fillOpacity,
    fill: plate.mark !== 'line', dashArray: [], lineCap: 'round'});
}

/** @param {Violation} violation */
function featuresOf({layer, feature_id: id, other_layer: otherLayer, other_feature_id: otherId}) {
  const names = [[layer, id], [otherLayer, otherId]].map(parts => parts.filter(part => part !== null).join(':'));
  return [...new Set(names)].filter(Boolean).join(' and ');
}

/** @param {Violation} violation */
function toneOf({binding, waived}) {
  return binding ? 'fail' : waived ? 'pass' : 'warning';
}

/** @param {Violation} violation */
function badgeOf(violation) {
  return badge({fail: 'binding', pass: 'accepted', warning: 'warning'}[toneOf(violation)], toneOf(violation));
}

/** @param {Violation} violation */
function measureOf({value, limit_value: limit, unit}) {
  if (limit) return `${formatNumber(value, unit)} against a limit of ${formatNumber(limit, unit)}`;
  return unit === 'count' ? '' : formatNumber(value, unit);
}

class RunMap {
  /**
   * @param {MapData} data
   * @param {{scale: number, units_per_mm: number}} run
   * @param {Histories} histories
   * @param {Violation[]} violations
   */
  constructor(data, run, histories, violations) {
    this.data = data;
    this.unitsPerMm = run.units_per_mm;
    this.histories = histories;
    this.map = new PlateMap(byId('map'), data, run.scale);
    this.view = data.statesSymbols ? 'print' : 'compare';
    this.printed = {source: withCasings(data.source), result: withCasings(data.result)};
    /** @type {Set<string | null>} */
    this.hiddenLayers = new Set();
    this.showSource = /** @type {HTMLInputElement} */ (byId('show-source'));
    this.showViolations = /** @type {HTMLInputElement} */ (byId('show-violations'));
    this.filter = /** @type {HTMLSelectElement} */ (byId('violation-filter'));
    /** @type {L.Path | null} */
    this.highlight = null;
    this.segments = data.segments.filter(([, steps]) => steps.length)
      .map(([id, steps]) => this.makeSegment(id, decodePath(steps)));
    this.violations = violations.map(violation => this.makeViolation(violation));
    this.marks = new MarkLayer(this.map);
    /** @type {Square[]} */
    this.squares = readTable('density');
    /** @type {L.Layer[]} */
    this.tints = [];
    this.measure = /** @type {HTMLSelectElement} */ (byId('density-measure'));
    fill(this.measure, DENSITY_MEASURES.map(([stem, name]) => new Option(name, stem)));
    this.buttons = Array.from(byId('views').querySelectorAll('button'));
    this.connectControls();
    this.addLayerSwitches();
    this.draw();
    this.map.showAll();
    this.listViolations();
  }

  connectControls() {
    for (const button of this.buttons) {
      button.hidden = button.dataset.view === 'segments' && this.segments.length === 0 ||
        button.dataset.view === 'density' && this.squares.length === 0;
      button.addEventListener('click', () => {
        this.view = button.dataset.view || 'compare';
        if (this.view === 'print') this.map.leaflet.setZoom(TRUE_SIZE_ZOOM, {animate: false});
        this.draw();
      });
    }
    this.showSource.addEventListener('change', () => this.draw());
    this.measure.addEventListener('change', () => this.draw());
    this.showViolations.addEventListener('change', () => this.draw());
    this.filter.addEventListener('change', () => this.listViolations());
    byId('whole-map').addEventListener('click', () => this.map.showAll());
  }

  addLayerSwitches() {
    const layers = new Set([...this.data.source, ...this.data.result].map(({layer}) => layer).reverse());
    fill(byId('layers'), [element('span.muted', 'Layers'), ...[...layers].map(layer => {
      const box = Object.assign(element('input'), {type: 'checkbox', checked: true, value: layer});
      box.addEventListener('change', () => {
        if (box.checked) this.hiddenLayers.delete(layer);
        else this.hiddenLayers.add(layer);
        this.draw();
        this.listViolations();
      });
      return element('label', box, ` ${layer}`);
    })]);
  }

  /** @param {Plate[]} plates */
  switchedOn(plates) {
    return plates.filter(({layer}) => !this.hiddenLayers.has(layer));
  }

  /**
   * @param {number} id
   * @param {L.Place[]} places
   */
  makeSegment(id, places) {
    const agent = this.histories.agents.get(id);
    const known = agent && SEGMENT_CLASSES.get(agent.class || '');
    const line = L.polyline(places, {color: known ? known.colour : 'grey', weight: 2.5, smoothFactor: 0.3})
      .on('click', () => this.select(this.histories.describe(id, 'h3'),
        L.polyline(places, {color: MAP_COLOURS.chosen, weight: 12, opacity: 0.55, interactive: false})));
    /** @type {string[]} */
    const layers = JSON.parse(agent && agent.layers || '[]');
    return {layers, line};
  }

  /**
   * @param {number} x
   * @param {number} y in the plane
   * @returns {L.Place}
   */
  placeOf(x, y) {
    const [west, south] = this.data.cornerMm;
    return [y / this.unitsPerMm - south, x / this.unitsPerMm - west];
  }

  /** @param {Violation} violation */
  makeViolation(violation) {
    const place = violation.x === null || violation.y === null ? null : this.placeOf(violation.x, violation.y);
    const tone = toneOf(violation);
    const button = element(`button.${tone}`, element('b', violation.constraint_name),
      element('span.number', formatNumber(violation.value, violation.unit)),
      element('small', `${featuresOf(violation)} · ${violation.waived ? 'accepted' : violation.origin}`));
    const choose = () => {
      this.select(this.describeViolation(violation), place && L.circleMarker(place,
        {color: MAP_COLOURS.chosen, radius: 16, weight: 7, opacity: 0.8, fill: false, interactive: false}));
      button.setAttribute('aria-current', 'true');
      if (place) this.map.leaflet.setView(place, Math.max(CLOSE_ZOOM, this.map.leaflet.getZoom()), {animate: false});
      byId('map').scrollIntoView({block: 'nearest'});
    };
    button.addEventListener('click', choose);
    /** @type {Mark[]} */
    const marks = place ? [{place, tone, choose}] : [];
    return {name: violation.constraint_name, layers: [violation.layer, violation.other_layer],
      item: element('li', button), marks};
  }

  /**
   * @param {Violation} violation
   * @returns {Content[]}
   */
  describeViolation(violation) {
    const {x, y, waived} = violation;
    return [
      element('h3', `${violation.constraint_name} `, badgeOf(violation)),
      element('p', sentence(violation.reason)),
      element('p.muted', `${measureOf(violation) || 'Found'}, on ${featuresOf(violation)}`,
        x !== null && y !== null && `, at ${x.toFixed(1)}, ${y.toFixed(1)}`,
        violation.origin === 'inherited' ? '. The source had it too.' : '. It is new in the result.'),
      waived && element('p', element('b', 'Accepted: '), waived),
      ...this.histories.describe(violation.agent_id, 'h4'),
    ];
  }

  /**
   * @param {Content[]} description none to select nothing
   * @param {L.Path | null} highlight
   */
  select(description, highlight) {
    if (this.highlight) this.highlight.remove();
    this.highlight = highlight && highlight.addTo(this.map.leaflet);
    document.querySelectorAll('#violations [aria-current]').forEach(old => old.removeAttribute('aria-current'));
    const close = element('button.close', '×');
    close.setAttribute('aria-label', 'Close');
    close.addEventListener('click', () => this.select([], null));
    const detail = fill(byId('detail'), [close, ...description]);
    detail.hidden = description.length === 0;
    detail.scrollTop = 0;
  }

  /** @returns {{plates: [Plate[], Painter][], keys: Key[]}} */
  contents() {
    const [source, result] = [this.data.source, this.data.result].map(plates => this.switchedOn(plates));
    if (this.view === 'print') {
      const shown = this.showSource.checked ? 'source' : 'result';
      return {plates: [[this.switchedOn(this.printed[shown]), paintAsPrinted]], keys: keysOf({source, result}[shown])};
    }
    const resultKey = {label: 'Result', mark: 'line', stroke: MAP_COLOURS.result};
    if (this.view === 'density') return {
      plates: [[this.showSource.checked ? source : result, paintPlainly(MAP_COLOURS.result, 0.5, 0)]], keys: [],
    };
    if (this.view === 'segments') return {
      plates: [[result, paintPlainly(MAP_COLOURS.result, 0.7, 0.05)]],
      keys: [...[...SEGMENT_CLASSES].map(([name, {colour, meaning}]) =>
        ({label: `${name}: ${meaning}`, mark: 'line', stroke: colour})), resultKey],
    };
    return {
      plates: [[source, paintPlainly(MAP_COLOURS.source, 1, 0.1)],
        [result, paintPlainly(MAP_COLOURS.result, 1.2, 0.07)]],
      keys: [...source.length ? [{label: 'Source', mark: 'line', stroke: MAP_COLOURS.source}] : [], resultKey],
    };
  }

  /** @returns {Key[]} */
  drawDensity() {
    this.tints.splice(0).forEach(tint => tint.remove());
    this.measure.hidden = this.view !== 'density';
    if (this.measure.hidden) return [];
    const {most, opacityOf, tints} = tintSquares(this.squares, this.measure.value,
      this.showSource.checked ? 'before' : 'after', (x, y) => this.placeOf(x, y));
    this.tints = tints.map(({square, centre: [y, x], opacity}) => L.rectangle(
      [[y - SQUARE_MM / 2, x - SQUARE_MM / 2], [y + SQUARE_MM / 2, x + SQUARE_MM / 2]],
      {stroke: false, fillColor: DENSITY_COLOUR, fillOpacity: opacity},
    ).on('click', () => this.select(describeSquare(square), null)).addTo(this.map.leaflet));
    const [, , unit] = DENSITY_MEASURES[this.measure.selectedIndex];
    return [most / 4, most / 2, most].map(value => ({label: formatNumber(value, unit),
      fill: DENSITY_COLOUR + Math.round(255 * opacityOf(value)).toString(16).padStart(2, '0')}));
  }

  draw() {
    const {plates, keys} = this.contents();
    this.map.show(plates);
    // Segments answer a click in every view, but are seen in their own.
    for (const {layers, line} of this.segments)
      if (layers.length && layers.every(layer => this.hiddenLayers.has(layer))) line.remove();
      else line.setStyle({stroke: this.view === 'segments'}).addTo(this.map.leaflet);
    keys.push(...this.drawDensity());
    this.markViolations();
    if (this.showViolations.checked && this.violations.length) keys.push(
      {label: 'Violation', mark: 'point', stroke: MAP_COLOURS.fail},
      {label: 'Warning', mark: 'point', stroke: MAP_COLOURS.warning},
      ...this.violations.some(({marks}) => marks.some(({tone}) => tone === 'pass'))
        ? [{label: 'Accepted', mark: 'point', stroke: MAP_COLOURS.pass}] : []);
    const isPlain = this.view === 'print' || this.view === 'density';
    fill(byId('map-legend'), [...legendItems(keys),
      this.segments.length > 0 && !isPlain && element('li.muted', 'Click a line for its history')]);
    byId('source-option').hidden = !isPlain || this.data.source.length === 0;
    for (const button of this.buttons) button.setAttribute('aria-pressed', String(button.dataset.view === this.view));
    // The toolbar and the legend may have taken another line.
    this.map.leaflet.invalidateSize();
  }

  chosenViolations() {
    return this.violations.filter(({name, layers}) => (!this.filter.value || name === this.filter.value) &&
      !layers.some(layer => this.hiddenLayers.has(layer)));
  }

  markViolations() {
    this.marks.show(this.showViolations.checked ? this.chosenViolations().flatMap(({marks}) => marks) : []);
  }

  listViolations() {
    const items = this.chosenViolations().map(({item}) => item);
    const none = this.hiddenLayers.size ? 'None on the layers shown.' : 'There are none.';
    fill(byId('violations'), items.length ? items : [element('li.muted', none)]);
    this.markViolations();
  }
}
