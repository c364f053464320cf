/* The page of a study. Needs page.js, plots.js and study_plots.js. */
'use strict';

(() => {
  /** @typedef {{name: string, unit: string | null, kind?: string, goal?: string, meaning?: string}} Quantity */

  const MOST_ROWS = 1000;
  const BEST_COLOUR = '#d9822b';
  const CLASS_NAMES = new Map([['A', 'Class A: one pocket'], ['B', 'Class B: several pockets'],
    ['C', 'Class C: a bank of a neck'], ['D', 'Class D: legible'], ['neck', 'Groups at a neck'],
    ['crowd', 'Groups in a crowd'], ['feature', 'Whole features']]);
  const OUTCOMES = new Map([['met', ['met', 'pass']], ['not_met', ['not met', 'warning']]]);

  const [study] = readTable('study');
  const parameters = readTable('parameters'), measures = readTable('measures');
  const trials = readTable('trials'), effects = readTable('effects');
  const objectives = measures.filter(measure => measure.objective).sort((a, b) => a.objective - b.objective);
  const others = measures.filter(measure => !measure.objective);
  const trialsById = new Map(trials.map(trial => [trial.id, trial]));

  /** @param {Quantity} quantity */
  const titleOf = ({name, unit}) => `${name.replace(/_/g, ' ')}${unit && unit !== 'count' ? ` (${unit})` : ''}`;
  /** @param {any} trial */
  const standingOf = trial => trial.id === study.best_trial ? 2 : trial.on_front;

  /**
   * @param {any} trial
   * @param {Quantity} quantity
   * @returns {string}
   */
  function textOf(trial, {name, unit, kind}) {
    if (!kind) return formatNumber(trial[name], unit);
    if (unit === null) return trial[name];
    return name === 'scale' ? `1:${formatNumber(trial[name])}` : `${trial[name]}${unit}`;
  }

  /**
   * @param {any} trial
   * @param {Quantity[]} quantities
   */
  const listOf = (trial, quantities) =>
    quantities.map(quantity => `${quantity.name.replace(/_/g, ' ')} ${textOf(trial, quantity)}`).join(', ');

  /** @param {any} trial */
  function badgesOf(trial) {
    const [text, tone] = OUTCOMES.get(trial.outcome) || ['failed', 'fail'];
    return [badge(text, tone), ' ', standingOf(trial) > 0 && badge(['front', 'best'][standingOf(trial) - 1], 'info')];
  }

  /**
   * @param {Quantity} quantity
   * @returns {Axis & {placeOf: (trial: any) => number | null}}
   */
  function axisOf(quantity) {
    const title = titleOf(quantity);
    if (quantity.unit !== null) return {title, placeOf: trial => trial[quantity.name]};
    const names = [...new Set(trials.map(trial => trial[quantity.name]))];
    return {title, names, placeOf: trial => names.indexOf(trial[quantity.name])};
  }

  /**
   * @param {any[]} shown
   * @param {ReturnType<typeof axisOf>} across
   * @param {ReturnType<typeof axisOf>} up
   * @param {(trial: any) => string} colourOf
   */
  const dotsOf = (shown, across, up, colourOf) => shown.flatMap(trial => {
    const x = across.placeOf(trial), y = up.placeOf(trial);
    const tip = `Trial ${trial.id}: ${listOf(trial, [...parameters, ...objectives])}`;
    return x === null || y === null ? [] : [{x, y, tip, fill: colourOf(trial), trial: trial.id}];
  });

  /**
   * @param {string} id of a <select>
   * @param {Quantity[]} quantities
   * @param {Quantity} first
   * @param {() => void} redraw
   */
  function offer(id, quantities, first, redraw) {
    const select = /** @type {HTMLSelectElement} */ (byId(id));
    fill(select, quantities.map(quantity => new Option(titleOf(quantity), quantity.name, false, quantity === first)));
    select.addEventListener('change', redraw);
    return () => quantities[select.selectedIndex];
  }

  /** @param {any} trial */
  function choose(trial) {
    for (const dot of Array.from(byId('front-plot').querySelectorAll('.trial')))
      dot.classList.toggle('chosen', dot.getAttribute('data-trial') === String(trial.id));
    /** @type {Column<Quantity>[]} */
    const columns = [{title: 'Name', cell: ({name}) => name.replace(/_/g, ' ')},
      {title: 'Value', cell: quantity => textOf(trial, quantity), classes: '.long'}];
    fill(byId('chosen'), [element('h3', `Trial ${trial.id} `, ...badgesOf(trial)),
      table(columns, [...parameters, ...objectives, ...others.slice(0, 7)]),
      element('code', `Its rules: perkal tune STUDY.gpkg --export ${trial.id}`)]);
  }

  function showTradeOff() {
    const quantities = [...objectives, ...others, ...parameters];
    const [acrossNow, upNow] = objectives.length > 1
      ? [offer('across', quantities, objectives[1], draw), offer('up', quantities, objectives[0], draw)]
      : [offer('across', quantities, parameters[0], draw), offer('up', quantities, objectives[0], draw)];
    let chosen = trialsById.get(study.best_trial);
    function draw() {
      const across = axisOf(acrossNow()), up = axisOf(upNow());
      const colours = [PLOT_COLOURS.before, PLOT_COLOURS.after, BEST_COLOUR];
      const dots = dotsOf([...trials].sort((a, b) => standingOf(a) - standingOf(b)), across, up,
        trial => colours[standingOf(trial)]);
      // The front is a line only in the plane of its two objectives.
      const isPlane = objectives.length === 2 && acrossNow() !== upNow() && acrossNow().goal && upNow().goal;
      const line = isPlane ? dots.filter(dot => dot.fill !== colours[0]).sort((a, b) => a.x - b.x) : [];
      const series = ['Trial', 'On the front', objectives.length > 1 ? 'Best compromise' : 'Best']
        .map((label, i) => ({label, fill: colours[i], mark: 'point', values: []}));
      const remark = `Objectives: ${objectives.map(({goal, name}) => `${goal} ${name}`).join(', ')}.`;
      fill(byId('front-plot'), [scatterPlot({title: `${up.title} against ${across.title}`, remark, series},
        {across, up, dots, line, width: innerWidth > 760 ? 640 : PLOT_WIDTH, height: 320})]);
      if (chosen) choose(chosen);
    }
    byId('front-plot').addEventListener('click', ({target}) => {
      chosen = trialsById.get(Number(/** @type {Element} */ (target).getAttribute('data-trial'))) || chosen;
      if (chosen) choose(chosen);
    });
    draw();
  }

  /**
   * @param {Quantity} parameter
   * @param {Quantity} measure
   */
  const levelsOf = (parameter, measure) =>
    effects.filter(effect => effect.parameter === parameter.name && effect.measure === measure.name);
  /** @param {any[]} levels */
  const explainedBy = levels => levels.length && levels[0].explained !== null ? 100 * levels[0].explained : null;

  /**
   * @param {any} parameter
   * @param {Quantity} measure
   */
  function effectPlot(parameter, measure) {
    const across = axisOf(parameter), up = axisOf(measure), levels = levelsOf(parameter, measure);
    const means = levels.map(({level, position, mean, trials: count}) => ({
      x: across.names ? across.names.indexOf(level) : position, y: mean, fill: PLOT_COLOURS.after,
      tip: `${level}: a mean of ${formatNumber(mean, measure.unit)} over ${countOf(count, 'trial')}`}));
    const dots = dotsOf(trials.filter(trial => trial.phase !== 'search'), across, up, () => PLOT_COLOURS.before);
    const explained = explainedBy(levels);
    const remark = explained === null ? 'The measure is the same in all trials.'
      : `Explains ${Math.round(explained)}% of the variance.`;
    const series = [{label: 'Trial', fill: PLOT_COLOURS.before, mark: 'point', values: []},
      {label: 'Mean', fill: PLOT_COLOURS.after, mark: 'point', values: []}];
    return scatterPlot({title: parameter.rule_key, remark, series},
      {across, up, dots: [...dots, ...means], line: across.names ? [] : [...means].sort((a, b) => a.x - b.x)});
  }

  function showEffects() {
    const draw = () => fill(byId('effect-plots'), parameters.map(parameter => effectPlot(parameter, measureNow())));
    const measureNow = offer('effect-measure', [...objectives, ...others], objectives[0], draw);
    draw();
    /** @type {Column<Quantity>[]} */
    const columns = parameters.map(parameter => {
      const order = (/** @type {Quantity} */ measure) => explainedBy(levelsOf(parameter, measure));
      return {title: titleOf({...parameter, unit: null}), order, classes: '.number', cell: measure => {
        const share = order(measure);
        return share === null ? '–' : `${Math.round(share)}%`;
      }};
    });
    fill(byId('effect-table'), [table([{title: 'Measure', cell: titleOf}, ...columns], [...objectives, ...others])]);
  }

  function showMaps() {
    const gallery = byId('gallery');
    byId('maps').append(gallery);
    let pictured = 0;
    for (const picture of Array.from(gallery.children)) {
      const trial = trialsById.get(Number(picture.getAttribute('data-trial')));
      const name = picture.getAttribute('data-edition') === 'source' ? 'Source' : 'Reference';
      pictured += Number(Boolean(trial));
      picture.append(trial
        ? element('figcaption', element('b', `Trial ${trial.id} `), ...badgesOf(trial),
          element('small', listOf(trial, parameters)), element('small', listOf(trial, objectives)))
        : element('figcaption', element('b', name)));
    }
    if (pictured < trials.length) byId('maps-left-out').textContent =
      `Shown are ${pictured} of ${countOf(trials.length, 'trial')}: the best, the front and a spread of others.`;
  }

  function showOperators() {
    const classes = [...groupBy(readTable('operators'), row => row.class)];
    fill(byId('operator-plots'), classes.map(([name, rows]) => barChart({
      title: CLASS_NAMES.get(name) || name,
      remark: `${formatNumber(100 * sumOf(rows, row => row.accepted) / sumOf(rows, row => row.tried), '%')} kept.`,
      series: [{label: 'Tried', fill: PLOT_COLOURS.before, values: rows.map(row => row.tried)},
        {label: 'Kept', fill: PLOT_COLOURS.after, values: rows.map(row => row.accepted)}],
    }, rows.map(row => row.operator))));
  }

  function showTrials() {
    /** @type {Column<any>[]} */
    const columns = [
      {title: 'Trial', cell: trial => String(trial.id), order: trial => trial.id, classes: '.number'},
      {title: 'Outcome', cell: trial => [...badgesOf(trial), trial.error && element('small', trial.error)],
        order: trial => `${2 - standingOf(trial)} ${trial.outcome}`},
      ...[...parameters, ...objectives, ...others].map(quantity => ({
        title: titleOf(quantity),
        cell: (/** @type {any} */ trial) => textOf(trial, {...quantity, unit: quantity.unit && ''}),
        order: (/** @type {any} */ trial) => trial[quantity.name],
        classes: quantity.unit === null ? '' : '.number'})),
      {title: 'Phase', cell: trial => trial.phase, order: trial => trial.phase}];
    const rows = [...trials].sort((a, b) => standingOf(b) - standingOf(a)).slice(0, MOST_ROWS);
    fill(byId('trial-table'), [table(columns, rows)]);
    if (rows.length < trials.length) byId('trials-left-out').textContent =
      `These are the first ${formatNumber(MOST_ROWS)}, with the front; perkal tune --csv gives all.`;
    fill(byId('meanings'), [table([{title: 'Measure', cell: titleOf},
      {title: 'Meaning', cell: measure => sentence(measure.meaning || null)}], measures)]);
    byId('rules').textContent = study.rules;
  }

  function showFigures() {
    const count = (/** @type {string} */ outcome) => trials.filter(trial => trial.outcome === outcome).length;
    const best = trialsById.get(study.best_trial);
    fill(byId('figures'), [
      figure('Trials', formatNumber(trials.length), `${count('failed')} failed`),
      figure('Meet the base rules', formatNumber(count('met')),
        `${formatNumber(sumOf(trials, trial => trial.own_met))} meet their own`),
      figure('On the front', formatNumber(sumOf(trials, trial => trial.on_front)),
        countOf(objectives.length, 'objective')),
      best ? figure('Best', `Trial ${best.id}`, listOf(best, parameters)) : null]);
    byId('unfinished').hidden = trials.length >= study.planned_trials;
    byId('unfinished').textContent = `The study is unfinished: ${trials.length} of ` +
      `${countOf(study.planned_trials, 'trial')} are done. Its command with --resume carries on.`;
    byId('colophon').textContent =
      `Perkal ${study.program_version}.${study.reference ? ` Reference: ${study.reference}.` : ''}`;
  }

  for (const show of [showFigures, showTradeOff, showEffects, showMaps, showOperators, showTrials]) show();
})();
