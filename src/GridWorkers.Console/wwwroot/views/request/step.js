import { h } from '../../core/dom.js';
import { count, instant, milliseconds } from '../../core/format.js';
import { card, facts, heading, name, note } from '../../parts/basics.js';
import { bookLink, isStatus, outcomeBadge } from '../../parts/messages.js';
import { table } from '../../parts/table.js';

const NUMBER = /^([-−+]?[\d,.]+(e[-+]?\d+)?%?)?$/i;

export const stepCards = (step, summary) => [
  card(
    h('div', { class: 'row' }, h('h2', {}, step.messageType), outcomeBadge(step)),
    summary && h('p', {}, summary),
    facts([
      ['Message', step.seq],
      step.exchange && ['Book', bookLink(step)],
      [isStatus(step) ? 'Noticed' : 'Received', instant(step.receivedAt)],
      ['Published', step.publishedAt ? instant(step.publishedAt) : 'Not yet'],
      !isStatus(step) && ['Decoding', milliseconds(step.decodeMs)],
      !isStatus(step) && ['Computing', milliseconds(step.computeMs)],
      step.repeats > 0 && ['Repeats', count(step.repeats)],
      ['Event', h('code', {}, step.eventId)],
      step.traceparent && ['Trace', h('code', {}, step.traceparent.split('-')[1])],
    ])),
  problemCard('Errors', 'bad', step.result?.errors),
  problemCard('Warnings', 'warn', step.warnings ?? step.result?.warnings),
];

const problemCard = (title, tone, problems) => problems?.length > 0 && card(heading(title), table(title, [
  ['Code', problem => h('strong', { class: `toned ${tone}` }, problem.code)],
  ['Path', problem => h('code', {}, problem.path), 'path'],
  ['Message', problem => problem.message, 'prose'],
], problems, { tall: true }));

export const resultCards = view => [
  view.charts.length > 0 && h('div', { class: 'columns' }, view.charts.map(chartCard)),
  view.tables.map(each => h('section', { class: 'card result' }, heading(each.title), resultTable(each))),
];

const chartCard = chart => card(
  heading(chart.title),
  h('figure', {},
    h('img', { src: chart.image, alt: chart.title }),
    h('figcaption', { class: 'row' }, chart.legend.map(line =>
      h('span', {}, h('i', { class: 'swatch', style: { backgroundColor: line.colour } }), name(line.name))))));

function resultTable({ title, columns, rows, totalRows }) {
  const isNumeric = index => rows.every(row => NUMBER.test(row[index] ?? ''));
  const cells = columns.map((column, index) => [column, row => row[index], isNumeric(index) && 'number']);
  return table(title, cells, rows, { tall: true, total: totalRows });
}

export const bodyCard = (body, open) => card(h('details', { open },
  h('summary', {}, `The message as it came, ${count(body.bytes)} bytes`),
  h('pre', { tabindex: 0 }, body.text),
  body.truncated && note('This is its start. gridworkers export writes all of it.')));
