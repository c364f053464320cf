/* What every page needs: its data, elements, numbers and tables. Data never becomes markup. */
'use strict';

/** @typedef {Node | string | null | false} Content What is null or false is left out. */

/** @param {string} id */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * A block written between pk_page_open_data and pk_page_close_data, or null.
 * @param {string} name
 * @returns {any}
 */
function readData(name) {
  const block = document.getElementById(`data-${name}`);
  return block && JSON.parse(block.textContent || 'null');
}

/**
 * The rows written by pk_page_table, as objects; none if the page lacks the table.
 * @param {string} name
 * @returns {any[]}
 */
function readTable(name) {
  /** @type {any[][]} */
  const [columns, ...rows] = readData(name) || [[]];
  return rows.map(row => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
}

/**
 * @template {Element} T
 * @param {T} parent
 * @param {Content[]} children
 */
function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) if (child) parent.append(child);
  return parent;
}

/**
 * @param {string} tag a name, perhaps with classes: "span.badge.pass"
 * @param {Content[]} children
 */
function element(tag, ...children) {
  const [name, ...classes] = tag.split('.');
  const made = document.createElement(name);
  if (classes.length) made.className = classes.join(' ');
  return fill(made, children);
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {Content[]} children
 */
function svgElement(name, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return fill(made, children);
}

/**
 * @template T, K
 * @param {T[]} items
 * @param {(item: T) => K} keyOf
 */
function groupBy(items, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number | null} valueOf
 */
function sumOf(items, valueOf) {
  return items.reduce((sum, item) => sum + (valueOf(item) || 0), 0);
}

const WHOLE_NUMBER = new Intl.NumberFormat('en', {maximumFractionDigits: 0});
const THREE_DIGITS = new Intl.NumberFormat('en', {maximumSignificantDigits: 3});

/**
 * @param {number | null | undefined} value
 * @param {string | null} [unit] as the tables store it
 */
function formatNumber(value, unit) {
  if (typeof value !== 'number') return '–';
  const digits = (Math.abs(value) >= 100 ? WHOLE_NUMBER : THREE_DIGITS).format(value);
  if (!unit || unit === 'count') return digits;
  return unit === '%' ? `${digits}%` : `${digits}\u00a0${unit.replace(/m2$/, 'm²')}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
function countOf(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** @param {string | null} text */
function sentence(text) {
  return text ? `${text[0].toUpperCase()}${text.slice(1)}.` : '';
}

/**
 * @param {string} text
 * @param {string} tone pass, fail, warning, info or skipped
 */
function badge(text, tone) {
  return element(`span.badge.${tone}`, text);
}

/**
 * One headline figure, for a list of the class "figures".
 * @param {string} name
 * @param {string} value
 * @param {string} remark
 */
function figure(name, value, remark) {
  return element('div', element('dt', name), element('dd', value, element('small', remark)));
}

/**
 * @typedef {object} Key An entry of a legend.
 * @property {string} label
 * @property {string} [stroke]
 * @property {string} [fill]
 * @property {string} [mark] area (the default), line or point
 * @property {string} [casing] of a line
 * @property {number} [width] of a line with its casing, in pixels
 * @property {number[]} [dashes] in pixels
 */

/** @param {Key[]} keys */
function legendItems(keys) {
  return keys.map(({label, stroke = 'none', fill: inside = 'none', mark, casing, width = 2.5, dashes = []}) => {
    const paint = {stroke, fill: inside, 'stroke-dasharray': dashes.join(' ') || 'none'};
    const shape = mark === 'line' ? svgElement('g', {},
      svgElement('path', {d: 'M0 6h18', 'stroke-width': width, stroke: casing || 'none'}),
      svgElement('path', {d: 'M0 6h18', 'stroke-width': casing ? width - 1.5 : width, ...paint}))
      : mark === 'point' ? svgElement('circle', {cx: 9, cy: 6, r: 4, 'stroke-width': 2, ...paint})
      : svgElement('rect', {x: 1, y: 1, width: 16, height: 10, rx: 2, ...paint});
    return element('li', svgElement('svg', {width: 18, height: 12}, shape), label);
  });
}

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => Content | Content[]} cell
 * @property {(row: Row) => number | string | null} [order] makes the column sortable
 * @property {string} [classes] ".number", ".long" or ".wide-only"
 */

/**
 * Blanks come last in either direction.
 * @param {number | string | null} a
 * @param {number | string | null} b
 * @param {number} direction 1 or -1
 */
function compareCells(a, b, direction) {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'number' && typeof b === 'number') return direction * (a - b);
  return direction * String(a).localeCompare(String(b), 'en', {numeric: true});
}

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 */
function table(columns, rows) {
  const body = element('tbody');
  const show = (/** @type {Row[]} */ ordered) => fill(body, ordered.map(row => element('tr',
    ...columns.map(({cell, classes = ''}) => element(`td${classes}`, ...[cell(row)].flat())))));
  const heads = columns.map(({title, order, classes = ''}) => {
    const head = element(`th${classes}`, order ? element('button', title) : title);
    if (order) head.addEventListener('click', () => {
      const direction = head.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
      heads.forEach(other => other.removeAttribute('aria-sort'));
      head.setAttribute('aria-sort', direction > 0 ? 'ascending' : 'descending');
      show([...rows].sort((a, b) => compareCells(order(a), order(b), direction)));
    });
    return head;
  });
  show(rows);
  return element('div.card.table', element('table', element('thead', element('tr', ...heads)), body));
}
