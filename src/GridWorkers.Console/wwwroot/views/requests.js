import { requestsAddress } from '../core/addresses.js';
import { get } from '../core/api.js';
import { h, isInUse, patch } from '../core/dom.js';
import { card, field, link } from '../parts/basics.js';
import { messageTable } from '../parts/messages.js';

const PAGE_SIZE = 50;
const SECONDS = { s: 1, m: 60, h: 3600, d: 86400 };

const TYPES = [
  'orderbook-snapshot', 'orderbook-update', 'position-blocked', 'buckets-request',
  'clearing-request', 'ranking-request', 'border-request', 'book-status',
];

// Why a message was skipped, and then a book's statuses.
const REASONS = [
  'no-change', 'superseded', 'sequence-gap', 'no-snapshot-yet', 'conflict', 'stale', 'too-old',
  'live', 'gap', 'silent', 'clock',
];

export function requestsView(page) {
  const { requestId, type, reason, book, from, to, failed, before } = page.parameters;
  const filters = { requestId, type, reason, book, from, to, failed };
  const place = card();

  async function load() {
    page.setTitle('Requests');
    const times = { from: timeOf(from), to: timeOf(to) };
    const { requests, next } = await get('requests', { ...filters, ...times, before, limit: PAGE_SIZE });
    if (isInUse(place) && place.querySelector('table')) {
      return;
    }
    const pager = (text, seq) => h('a', { class: 'button', href: requestsAddress({ ...filters, before: seq }) }, text);
    // A search that ran out of time has found nothing yet, and has a next page.
    const empty = next ? 'No match among these messages. There are older ones.' : 'No messages found.';
    patch(place,
      messageTable(requests, empty),
      h('div', { class: 'row' }, before && pager('Newest'), next && pager('Older', next)));
  }
  return { content: [h('h1', {}, 'Requests'), filterForm(filters), place], load, intervalMs: before ? Infinity : 5000 };
}

/** The API wants a time with its zone. The page also takes an age, and a time as it shows them. */
function timeOf(text = '') {
  const [, number, unit] = text.trim().match(/^(\d{1,6}) ?([smhd])$/) ?? [];
  if (unit) {
    return new Date(Date.now() - number * SECONDS[unit] * 1000).toISOString();
  }
  return text.trim().replace(/^([\d-]{10})[ T]([\d:.]+)$/, '$1T$2Z');
}

function filterForm(filters) {
  const text = (label, name, placeholder) =>
    field(label, h('input', { name, id: `filter-${name}`, placeholder, value: filters[name], autocapitalize: 'off' }));
  const choice = (label, name, known) => field(label, h('select', { name, id: `filter-${name}` },
    h('option', { value: '' }, 'Any'),
    [...new Set([...known, filters[name]].filter(Boolean))]
      .map(value => h('option', { selected: value === filters[name] }, value))));
  const failed = { type: 'checkbox', id: 'filter-failed', name: 'failed', value: 'true' };

  function onsubmit(event) {
    event.preventDefault();
    location.hash = requestsAddress(Object.fromEntries(new FormData(event.target)));
  }
  return card(h('form', { class: 'row filters', role: 'search', onsubmit },
    text('Request ID', 'requestId'),
    choice('Type', 'type', TYPES),
    choice('Reason', 'reason', REASONS),
    text('Book', 'book', 'EXCHANGE/AREA'),
    text('From', 'from', '2h, or 2025-08-04'),
    text('To', 'to', '2025-08-04 14:00'),
    h('div', { class: 'row' },
      h('label', {}, h('input', { ...failed, checked: filters.failed === 'true' }), ' Failed only'),
      h('button', { id: 'filter' }, 'Filter'),
      link(requestsAddress(), 'Clear'))));
}
