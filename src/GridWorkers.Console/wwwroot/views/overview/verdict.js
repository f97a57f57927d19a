import { bookAddress } from '../../core/addresses.js';
import { h } from '../../core/dom.js';
import { age, bookName, count, dateTime, plural } from '../../core/format.js';
import { link, name, notice } from '../../parts/basics.js';
import { troubleOf, TROUBLES } from '../../parts/book-state.js';
import { holdsDeadLetters, isUnconsumed, usesBroker } from './workers.js';

const MOST_NAMED = 4;

// Some events are always on their way out.
const USUAL_BACKLOG = 100;
const USUAL_BACKLOG_SECONDS = 5;

export const isBackedUp = status =>
  status.outboxBacklog > Math.max(USUAL_BACKLOG, status.messagesPerSecond * USUAL_BACKLOG_SECONDS);

/**
 * Whether all is well: a tone, a headline, and a notice that leads to each cause.
 * What is not known is never well, so `hasMoreBooks` than were loaded is a trouble too.
 */
export function verdictOf(status, books, hasMoreBooks) {
  const troubles = [
    !status.ready && { tone: 'bad', headline: 'Not ready', cause: status.notReadyBecause },
    ...status.workers ? workerTroubles(status) : [],
    ...bookTroubles(books),
    hasMoreBooks && {
      headline: 'Too many books to judge',
      cause: `Only the first ${count(books.length)} are checked here. gridworkers books lists them all.`,
    },
    ...trafficTroubles(status),
  ].filter(Boolean);
  if (troubles.length > 0) {
    const tone = troubles.some(trouble => trouble.tone === 'bad') ? 'bad' : 'warn';
    const headline = troubles.map(({ headline }, index) => index > 0 ? headline.toLowerCase() : headline).join(', ');
    return verdict(tone, headline, h('ul', {}, troubles.map(trouble => h('li', {}, trouble.cause))));
  }
  if (!status.lastReceivedAt) {
    return verdict('plain', 'No messages yet', h('p', {}, 'They appear here as soon as a worker stores them.'));
  }
  const live = books.length > 0 ? `${plural(books.length, 'book')}, all live. ` : '';
  const latest = `The last message came at ${dateTime(status.lastReceivedAt)}.`;
  return verdict('good', 'All is well', h('p', {}, live, latest));
}

const verdict = (tone, headline, detail) => ({ tone, headline, element: notice(tone, h('h1', {}, headline), detail) });

function workerTroubles(status) {
  const { workers, queues } = status;
  const depths = queues.current ? queues.depths : [];
  const unconsumed = depths.filter(isUnconsumed);
  const dead = depths.filter(holdsDeadLetters);
  const holding = queue => `${queue.name} holds ${plural(queue.messages, 'message')}`;
  return [
    !workers.some(worker => worker.alive) && {
      tone: 'bad',
      headline: 'No worker',
      cause: 'No worker gives a sign of life, so no message is answered. Start gridworkers serve.',
    },
    unconsumed.length > 0 && {
      tone: 'bad',
      headline: `${plural(unconsumed.length, 'queue')} without a worker`,
      cause: [some(unconsumed, holding), ' No worker takes them.'],
    },
    dead.length > 0 && {
      headline: plural(dead.reduce((total, queue) => total + queue.messages, 0), 'dead letter'),
      cause: [some(dead, holding), " They got no outcome. The workers' log says why."],
    },
    usesBroker(status) && !queues.current && {
      headline: 'Queues unknown',
      cause: queues.brokerError ?? 'No worker has been able to ask the broker lately.',
    },
  ];
}

const bookTroubles = books => TROUBLES.map(trouble => {
  const { tone, nouns, say, advice } = trouble;
  const affected = books.filter(book => troubleOf(book) === trouble);
  const describe = book => [link(bookAddress(book), name(bookName(book))), ` ${say(book)}`];
  return affected.length > 0 && {
    tone,
    headline: `${count(affected.length)} ${nouns[affected.length === 1 ? 0 : 1]}`,
    cause: [some(affected, describe), affected.length === 1 && advice && ` ${advice}`],
  };
});

const trafficTroubles = status => [
  status.failures > 0 && {
    headline: plural(status.failures, 'failure'),
    cause: [link('#/failures', plural(status.failures, 'message')), ` failed in ${age(status.windowSeconds)}.`],
  },
  isBackedUp(status) && {
    headline: `${count(status.outboxBacklog)} unsent events`,
    cause: 'They wait in the outbox. Check the broker, and that a worker runs.',
  },
];

const some = (items, describe) => [
  items.slice(0, MOST_NAMED).map((item, index) => [index > 0 && '; ', describe(item)]),
  items.length > MOST_NAMED ? `; and ${count(items.length - MOST_NAMED)} more.` : '.',
];
