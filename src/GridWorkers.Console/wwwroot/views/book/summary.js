import { requestsAddress } from '../../core/addresses.js';
import { h } from '../../core/dom.js';
import { age, bookName, count, dateTime, instant } from '../../core/format.js';
import { badge, facts, link, muted, notice } from '../../parts/basics.js';
import { stateBadge, troubleOf } from '../../parts/book-state.js';
import { messageLink } from '../../parts/messages.js';

/** `state` is the book's row in the list of books, which tells of now. */
export const bookHeading = (names, state, isLive) => [
  h('div', { class: 'row spread' },
    h('div', { class: 'row' },
      h('h1', {}, h('bdi', {}, bookName(names))),
      isLive ? state && statusOf(state) : badge('warn', 'In the past')),
    link(requestsAddress({ book: bookName(names) }), 'Its messages')),
  isLive && state && troubleNotice(state),
];

const statusOf = state => [stateBadge(state), state.statusSince && muted(`since ${dateTime(state.statusSince)}`)];

function troubleNotice(state) {
  const trouble = troubleOf(state);
  const isFrozen = state.status === 'gap' || state.status === 'clock';
  return trouble?.advice && notice(trouble.tone,
    `This book ${trouble.say(state)}. `,
    isFrozen && 'Its buckets are stale, and positions with limits are skipped. ',
    trouble.advice);
}

export const revisionFacts = (book, last, ageSeconds) => facts([
  ['Revision', [h('strong', {}, count(book.revision)), muted(` of ${count(last)}`)]],
  ['Book time', instant(book.snapshotTime)],
  Number.isFinite(ageSeconds) && ['Age', age(ageSeconds)],
  Number.isFinite(book.session) && ['Session', book.session],
  ['Sequence', book.sequence],
  ['Made by', book.message && [messageLink(book.message), muted(` ${book.message.messageType}`)]],
]);
