/* What an agent found, tried and kept. */
'use strict';

/**
 * @typedef {object} Agent
 * @property {number} id
 * @property {string} kind
 * @property {string | null} class
 * @property {string | null} outcome
 * @property {number | null} group_id
 * @property {number | null} before
 * @property {number | null} after
 * @property {string | null} features
 * @property {string | null} layers of its features, as a JSON array
 * @property {number} has_history
 */

/**
 * @typedef {object} State
 * @property {number} id
 * @property {number} agent_id
 * @property {number | null} parent_id
 * @property {string | null} operator
 * @property {string | null} parameters
 * @property {number} accepted
 * @property {string | null} reason
 * @property {number | null} satisfaction
 * @property {string | null} unmet
 */

/* From Okabe and Ito's palette, which the colour-blind can tell apart. */
const SEGMENT_CLASSES = new Map([
  ['A', {colour: '#e69f00', meaning: 'one narrow bend'}],
  ['B', {colour: '#cc79a7', meaning: 'a run of narrow bends'}],
  ['C', {colour: '#0072b2', meaning: 'a bank of a neck'}],
  ['D', {colour: '#009e73', meaning: 'legible'}],
]);

/** @param {string | null} json */
function describeParameters(json) {
  try {
    return Object.entries(JSON.parse(json || '{}')).map(([name, value]) => {
      const [, stem, unit] = /^(.*?)(?:_(mm2?))?$/.exec(name) || [];
      return `${stem} ${typeof value === 'number' ? formatNumber(value, unit) : value}`;
    }).join(', ');
  } catch (error) {
    return json;
  }
}

/**
 * @param {State} state
 * @param {number} index
 * @param {State[]} states
 */
function stateItem(state, index, states) {
  const parent = states.findIndex(other => other.id === state.parent_id);
  const outcome = state.accepted ? badge('kept', 'pass')
    : state.satisfaction === null ? badge('refused', 'fail') : badge('rolled back', 'info');
  const how = [parent >= 0 && `On step ${parent + 1}`, describeParameters(state.parameters)];
  return element('li',
    element('span.number', formatNumber(state.satisfaction)),
    element('b', `${index + 1}. ${state.operator || 'As found'} `), state.operator && outcome,
    element('small', how.filter(Boolean).join(': ')),
    sentence(state.reason),
    state.unmet && element('small', `Short of its goal: ${state.unmet}`));
}

class Histories {
  constructor() {
    /** @type {Map<number | null, Agent>} */
    this.agents = new Map(readTable('agents').map(agent => [agent.id, agent]));
    this.states = groupBy(/** @type {State[]} */ (readTable('states')), state => state.agent_id);
  }

  /**
   * @param {Agent} agent
   * @param {string} heading its tag
   * @param {string} lead the heading's first words
   * @returns {Content[]}
   */
  describeOne(agent, heading, lead) {
    const known = SEGMENT_CLASSES.get(agent.class || '');
    const kind = known ? `Class ${agent.class}, ${known.meaning}` : `A ${agent.class || agent.kind}`;
    const tone = agent.outcome === 'unresolved' ? 'fail' : agent.outcome === 'improved' ? 'warning' : 'pass';
    const states = this.states.get(agent.id) || [];
    return [
      element(heading, `${lead} ${agent.id} `, agent.outcome && badge(agent.outcome, tone)),
      element('p', `${kind}, on ${agent.features}. `,
        `Satisfaction ${formatNumber(agent.before)} before, ${formatNumber(agent.after)} after.`),
      agent.has_history ? fill(element('ol.history'), states.map(stateItem))
        : element('p.muted', 'Its steps are left out of this page; perkal explain tells them.'),
    ];
  }

  /**
   * The agent's steps, and those of the group that it joined.
   * @param {number | null} id
   * @param {string} heading its tag
   */
  describe(id, heading) {
    const agent = this.agents.get(id);
    if (!agent) return [];
    const group = this.agents.get(agent.group_id);
    const lead = agent.kind === 'segment' ? 'Segment' : 'Agent';
    return [...this.describeOne(agent, heading, lead), ...group ? this.describeOne(group, 'h4', 'Its group') : []];
  }
}
