import { addressOf } from '../../core/addresses.js';
import { get, Refusal, unlessRefused } from '../../core/api.js';
import { h, patch } from '../../core/dom.js';
import { card, heading, link, muted, notice } from '../../parts/basics.js';
import { hasFailed, isStatus } from '../../parts/messages.js';
import { bodyCard, resultCards, stepCards } from './step.js';
import { timeline } from './timeline.js';

export function requestView(page, requestId) {
  const place = h('div', { class: 'stack' });
  const pageLink = (text, after) => link(addressOf(['requests', requestId], { after }), text);

  async function load() {
    page.setTitle(requestId);
    const seq = Number(page.parameters.seq);
    const { steps, next, after } = await stepsAround(requestId, seq, page.parameters.after);
    const step = steps.find(each => each.seq === seq) ?? steps.find(hasFailed) ?? steps[0];
    if (!step) {
      throw new Refusal('This request has no further steps.');
    }
    // A failure's errors are shown already, and are all that its result holds.
    const [view, body] = await Promise.all([
      hasFailed(step) ? null : getOrExplain(`messages/${step.seq}/view`),
      isStatus(step) ? null : getOrExplain(`messages/${step.seq}/body`),
    ]);
    const pages = h('div', { class: 'row' }, after && pageLink('First steps'), next && pageLink('Later steps', next));
    patch(place,
      seq > 0 && step.seq !== seq && notice('warn', `Message ${seq} is not among this request's stored steps.`),
      card(heading('Steps', pages), timeline(steps, step)),
      stepCards(step, view?.summary),
      view && (view.refusal ?? resultCards(view)),
      body && (body.refusal ?? bodyCard(body, hasFailed(step))));
  }
  const title = h('h1', { class: 'clamped' }, muted('Request '), h('bdi', {}, requestId));
  return { content: [title, place], load, intervalMs: Infinity };
}

/** A page of steps, which holds `seq` if the request has it. */
async function stepsAround(requestId, seq, after) {
  const answer = await get('requests/-', { requestId, after });
  return answer.next && seq > answer.next ? stepsAround(requestId, NaN, seq - 1) : { ...answer, after };
}

/** A result that cannot be shown should not hide its step. */
const getOrExplain = path => unlessRefused(get(path), error => ({ refusal: notice('plain', error.message) }));
