import { bookAddress, messageAddress } from '../core/addresses.js';
import { bookName, clock, count, day, milliseconds, NONE } from '../core/format.js';
import { h } from '../core/dom.js';
import { badge, link, name } from './basics.js';
import { table } from './table.js';

const STATUS_TONES = { live: 'good', gap: 'bad', clock: 'bad', silent: 'warn' };

/** A change of a book's status is stored among the messages, though none came. */
export const isStatus = entry => entry.outcome === 'book-status';

export const hasFailed = entry => entry.outcome === 'request-failed';

export function outcomeBadge(entry) {
  if (isStatus(entry)) {
    return badge(STATUS_TONES[entry.reason] ?? 'plain', `status: ${entry.reason}`);
  }
  if (entry.outcome !== 'request-skipped') {
    return badge(hasFailed(entry) ? 'bad' : 'good', entry.outcome);
  }
  // Such an update was applied. It only had nothing to announce.
  return entry.reason === 'no-change'
    ? badge('good', 'applied: no-change')
    : badge('plain', entry.reason ? `skipped: ${entry.reason}` : entry.outcome);
}

const took = entry =>
  isStatus(entry) ? NONE : milliseconds(Date.parse(entry.committedAt) - Date.parse(entry.receivedAt));

export const messageLink = entry => link(messageAddress(entry), name(entry.requestId));

export const receipt = entry =>
  [h('span', { class: 'muted wide' }, day(entry.receivedAt), ' '), clock(entry.receivedAt)];

/** Leads to the book as this message left it. */
export function bookLink(entry) {
  if (!entry.exchange) {
    return NONE;
  }
  const revision = entry.revision || null;
  return link(bookAddress(entry, { revision }), name(bookName(entry)), revision && ` at ${count(revision)}`);
}

export const messageTable = (entries, empty) => table('Messages', [
  ['Received', receipt],
  ['Request', messageLink],
  ['Type', entry => name(entry.messageType), 'wide'],
  ['Outcome', outcomeBadge],
  ['Book', bookLink, 'wide'],
  ['Took', took, 'number wide'],
], entries, { row: entry => ({ key: entry.seq }), empty });
