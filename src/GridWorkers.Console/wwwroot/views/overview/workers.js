import { age, count, dateTime } from '../../core/format.js';
import { badge, heading, muted, name, note } from '../../parts/basics.js';
import { table } from '../../parts/table.js';

export const isUnconsumed = queue => !queue.isDeadLetters && queue.messages > 0 && queue.consumers === 0;

export const holdsDeadLetters = queue => queue.isDeadLetters && queue.messages > 0;

export const usesBroker = ({ workers, queues }) =>
  queues.current || Boolean(queues.brokerError) || workers.some(worker => worker.alive && worker.onBroker);

export const workerPanel = ({ workers }) => [
  heading('Workers'),
  workers ? workerTable(workers) : note('Not known, since the store cannot be read.'),
];

const workerTable = workers => table('Workers', [
  ['Process', worker => [name(worker.host), muted(` ${worker.processId}`)]],
  ['Runs', worker => worker.runs.join(', '), 'list'],
  ['Last sign of life', worker => [!worker.alive && [badge('warn', 'Lost'), ' '], `${age(worker.ageSeconds)} ago`]],
  ['Started', worker => dateTime(worker.startedAt), 'wide'],
  ['Release', worker => name(worker.release), 'wide'],
], workers.toSorted((a, b) => b.alive - a.alive), {
  row: worker => ({ key: worker.id, class: !worker.alive && 'warn' }),
  empty: 'None runs.',
  tall: true,
});

export function queuePanel(status) {
  const { workers, queues } = status;
  if (!queues?.source) {
    const hasNone = workers?.some(worker => worker.alive) && !usesBroker(status);
    const cause = queues?.brokerError ?? 'No worker has measured them, and the console has no broker to ask.';
    return [heading('Queues'), note(hasNone ? 'None: the workers have no broker.' : `Not known. ${cause}`)];
  }
  const origin = `${queues.source === 'broker' ? 'From the broker' : 'From a worker'}, ${age(queues.ageSeconds)} ago`;
  const toneOf = queue => isUnconsumed(queue) ? 'bad' : holdsDeadLetters(queue) && 'warn';
  return [
    heading('Queues', queues.current ? muted(origin) : badge('warn', `Outdated. ${origin}`)),
    table('Queues', [
      ['Queue', queue => name(queue.name)],
      ['Waiting', queue => count(queue.messages), 'number'],
      ['Consumers', queue => count(queue.consumers), 'number'],
    ], queues.depths.filter(queue => !queue.isDeadLetters || queue.messages > 0), {
      row: queue => ({ key: queue.name, class: queues.current && toneOf(queue) }),
      empty: 'The broker has none yet. The first worker declares them.',
      tall: true,
    }),
  ];
}
