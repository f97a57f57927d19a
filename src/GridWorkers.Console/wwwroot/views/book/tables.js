import { h } from '../../core/dom.js';
import { age, bookName, count, dateTime, day, NONE, period, power, price, shellWord } from '../../core/format.js';
import { badge, muted, name } from '../../parts/basics.js';
import { copyButton } from '../../parts/command.js';
import { table } from '../../parts/table.js';
import { ownerOf } from './owners.js';
import { keyOf } from './products.js';

const MOST_BUCKETS = 12;
const FREE_SLICES = 5;

const sum = items => items.reduce((total, item) => total + item.powerMw, 0);

/** Who has claimed how much of a product. */
export const claimLegend = (depth, owners) =>
  [...Map.groupBy([...depth.buy, ...depth.sell].filter(slice => slice.claimed), ownerOf)].map(([owner, slices]) =>
    h('span', { key: owner }, owners.label(slices[0]), muted(` ${power(sum(slices))} MW`)));

/** One side's claims, and the best volume that is still free. */
export function ladder(title, side, slices, owners) {
  const shown = slices.slice(0, slices.findLastIndex(slice => slice.claimed) + 1 + FREE_SLICES);
  return h('div', { class: `ladder ${side}` }, h('h3', { class: 'toned' }, title), table(title, [
    ['Price', slice => price(slice.price), 'number'],
    ['MW', slice => power(slice.powerMw), 'number'],
    ['Claimed by', slice => slice.claimed ? owners.label(slice) : muted('free')],
  ], shown, { tall: true, empty: 'No orders.' }));
}

export function positionTable(book, product, owners, isLive) {
  const here = (position, side) => {
    const claims = position.claims.filter(claim => claim.side === side && product && keyOf(claim) === keyOf(product));
    return claims.length > 0 ? power(sum(claims)) : NONE;
  };
  return table('Positions', [
    ['Position', position => [name(position.positionId), muted(` v${position.version}`)]],
    ['Asset', position => position.assetId ? owners.label(position) : muted('none'), 'wide'],
    ['Buys', position => here(position, 'buy'), 'number'],
    ['Sells', position => here(position, 'sell'), 'number'],
    ['Periods', position => count(new Set(position.claims.map(keyOf)).size), 'number'],
    ['Expires', position => position.expiresAt ? dateTime(position.expiresAt) : muted('never')],
    ...isLive ? [
      ['Last heard', lastHeard],
      ['Release', position => copyButton('Copy', releaseCommand(book, position))],
    ] : [],
  ], book.positions, { row: position => ({ key: position.positionId }), tall: true, empty: 'Nobody blocks volume.' });
}

const lastHeard = ({ lastHeardAt }) => lastHeardAt
  ? h('span', { title: dateTime(lastHeardAt) }, `${age(Math.max(0, Date.now() - Date.parse(lastHeardAt)) / 1000)} ago`)
  : NONE;

function releaseCommand(book, position) {
  const names = [bookName(book), position.positionId];
  const endOfOptions = names.some(each => each.startsWith('-')) ? ['--'] : [];
  return ['gridworkers', 'release', ...endOfOptions, ...names].map(shellWord).join(' ');
}

export function bucketTable(asset, product, choose) {
  const delivery = row => h('button', { type: 'button', class: 'link', onclick: () => choose(row) },
    h('span', { class: 'muted wide' }, day(row.deliveryStart), ' '), period(row));
  return table('Buckets', [
    ['Delivery', row => [delivery(row), row.crossed && [' ', badge('warn', 'Crossed')]]],
    ['Buy: MW at price', row => buckets(row.buy, row.buyShortfallMw), 'buckets buy'],
    ['Sell: MW at price', row => buckets(row.sell, row.sellShortfallMw), 'buckets sell'],
  ], asset?.periods ?? [], {
    row: row => ({ key: keyOf(row), class: product && keyOf(row) === keyOf(product) && 'chosen' }),
    tall: true,
    empty: 'No periods.',
  });
}

const buckets = (side, shortfallMw) => [
  shortfallMw > 0 && badge('warn', `${power(shortfallMw)} MW short`),
  side.slice(0, MOST_BUCKETS).map(bucket =>
    h('span', { class: 'bucket' }, `${power(bucket.maxVolumeMw)} at `, h('b', {}, price(bucket.price)))),
  side.length > MOST_BUCKETS && muted(`and ${count(side.length - MOST_BUCKETS)} more`),
  side.length === 0 && !shortfallMw && NONE,
];
