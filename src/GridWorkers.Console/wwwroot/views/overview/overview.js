import { latencyChart, rateChart } from '../../charts/traffic.js';
import { bookAddress, requestsAddress } from '../../core/addresses.js';
import { get, unlessRefused } from '../../core/api.js';
import { h, isInUse, patch } from '../../core/dom.js';
import { age, bookName, count, dateTime, milliseconds, NONE, rate } from '../../core/format.js';
import { card, heading, link, muted, name } from '../../parts/basics.js';
import { stateBadge, toneOf } from '../../parts/book-state.js';
import { messageTable } from '../../parts/messages.js';
import { table } from '../../parts/table.js';
import { isBackedUp, verdictOf } from './verdict.js';
import { queuePanel, workerPanel } from './workers.js';

const LATEST = 8;
const MOST_BOOKS = 1000;
const WORST_FIRST = ['bad', 'warn', 'good'];

export function overview(page) {
  const verdictPlace = h('div');
  const tilePlace = h('div', { class: 'tiles' });
  const bookPlace = card();
  const workerPlace = card();
  const queuePlace = card();
  const latestPlace = card();
  const rates = rateChart(page.signal);
  const latencies = latencyChart(page.signal);
  const charts = h('div', { class: 'columns', hidden: true },
    card(heading('Messages a second'), rates.element),
    card(heading('Latency, ms'), latencies.element));

  async function load() {
    const status = await get('status');
    const [[books, hasMoreBooks], latest] = await unlessRefused(
      Promise.all([getBooks(), get('requests', { limit: LATEST })]),
      refusal => {
        // The last verdict must not stand while the store cannot be read.
        patch(verdictPlace);
        throw refusal;
      });
    page.signal.throwIfAborted();
    const verdict = verdictOf(status, books, hasMoreBooks);
    page.setTitle(verdict.headline, verdict.tone);
    patch(verdictPlace, verdict.element);
    patch(tilePlace, tiles(status));
    patch(bookPlace, heading('Books'), bookTable(books));
    patch(workerPlace, workerPanel(status));
    patch(queuePlace, queuePanel(status));
    charts.hidden = !status.lastReceivedAt;
    rates.show(status.series);
    latencies.show(status.series);
    if (!isInUse(latestPlace) || !latestPlace.querySelector('table')) {
      const title = heading('Latest messages', link(requestsAddress(), 'All requests'));
      patch(latestPlace, title, messageTable(latest.requests, 'None yet.'));
    }
  }
  const service = h('div', { class: 'service' }, workerPlace, queuePlace);
  return { content: [verdictPlace, tilePlace, bookPlace, service, charts, latestPlace], load, intervalMs: 2000 };
}

/** The first page of books, and whether there are more. */
async function getBooks() {
  const books = await get('books', { limit: MOST_BOOKS });
  const next = books.length < MOST_BOOKS ? [] : await get('books', { offset: MOST_BOOKS, limit: 1 });
  return [books, next.length > 0];
}

function tiles(status) {
  const window = `in the last ${age(status.windowSeconds)}`;
  const slowest = status.latencyMs ? `99% within ${milliseconds(status.latencyMs.p99)}` : `no messages ${window}`;
  const mean = `${rate(status.messagesPerSecond)} on average ${window}`;
  return [
    tile('Messages a second', rate(status.series.at(-1)?.messagesPerSecond), mean),
    tile('Median latency', milliseconds(status.latencyMs?.p50), slowest),
    tile(link('#/failures', 'Failures'), count(status.failures), window, status.failures > 0 && 'bad'),
    tile('Outbox', count(status.outboxBacklog), 'events not yet sent', isBackedUp(status) && 'warn'),
  ];
}

const tile = (label, value, detail, tone) =>
  h('div', { class: `card tile ${tone || ''}` }, h('span', {}, label), h('strong', {}, value), muted(detail));

const bookTable = books => table('Books', [
  ['Book', book => link(bookAddress(book), name(bookName(book)))],
  ['Status', stateBadge],
  ['Since', book => dateTime(book.statusSince), 'wide'],
  ['Age', book => age(book.ageSeconds), 'number'],
  ['Book time', book => dateTime(book.snapshotTime), 'number wide'],
  ['Revision', book => count(book.revision), 'number wide'],
  ['Session', book => book.session ?? NONE, 'number wide'],
  ['Sequence', book => book.sequence ?? NONE, 'number wide'],
  ['Assets', book => count(book.assets), 'number wide'],
  ['Positions', book => count(book.positions), 'number wide'],
], books.toSorted((a, b) => WORST_FIRST.indexOf(toneOf(a)) - WORST_FIRST.indexOf(toneOf(b))), {
  row: book => ({ key: bookAddress(book), class: toneOf(book) }),
  empty: 'None yet. A book appears with its first message.',
});
