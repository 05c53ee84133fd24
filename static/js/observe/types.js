// The shapes of what the tablet stores and draws. No page loads this file.

/**
 * @typedef {object} Step what one subject got
 * @property {string | null} tapId null for a skip
 * @property {number | null} activityId
 * @property {string} [visitId] of a skip. The first release sent nothing for one.
 * @property {number} [at]
 * @property {boolean} [noted] whether it has its note, or a skip its reason
 * @property {{note?: string, rating?: number, skipped?: string}} [details]
 * @property {Answers} [answers]
 * @property {number[]} [toAsk] the questions that it has yet to be asked
 * @property {number[]} [ticked] of the first of those, if that is an any-of question
 * @property {Given[]} [given] what was answered or passed over, for undo
 * @property {number} [size] of a crowd
 * @property {string[]} [ids] of a crowd's taps
 * @property {boolean} [empty] nobody was in the area
 * @property {Step[]} [before] in a count, what the area got earlier. The step itself is the latest.
 * @property {boolean} [open] in a count, the observer has not yet moved on from the area
 *
 * @typedef {Record<number, number[]>} Answers choices by question. No choices is "none of these".
 *
 * @typedef {object} Given
 * @property {Pick<Step, "answers" | "toAsk" | "ticked">} was
 * @property {number} question
 * @property {string} after how far the round had come
 * @property {number} turn counts the round's answers
 *
 * @typedef {object} Round
 * @property {string} id
 * @property {number | null} dueAt null for an unscheduled round
 * @property {(number | null)[]} order subjects' ids; a study with none has one look, at null
 * @property {Step[]} steps of the first subjects in `order`
 * @property {number} touchedAt
 * @property {number | null} [revising] the earlier place in `order` that the observer went back to
 * @property {{place: number, was: Step, after: number}[]} [changes] to earlier places, each made
 *   when the round had `after` steps
 * @property {{changes: number} | null} [ended] by End round with subjects left, after so many changes
 * @property {boolean} [wasOver] it has been over once, even if it is open again
 * @property {number} [answered] how many answers it has had
 * @property {number} [latest] in a count, the place that was touched last
 * @property {number | null} [crowd] in a count, how many people the next tap stands for
 * @property {boolean} [nudged] in a count, Next area was touched with nothing recorded
 *
 * @typedef {object} State
 * @property {string} [secret] decides where anonymous rounds start, and never leaves the device
 * @property {object} [briefing] the study, as `app/studies/devices.py` describes it
 * @property {number} [offset] the server's clock less the device's, in milliseconds
 * @property {number} [deviceAt] the device's clock when the state was last written
 * @property {{subjects: object[], activities: object[]}} [retired] gone from the briefing
 * @property {string[]} [applied] the ids of the latest changes, so that none is made twice
 * @property {number} [since] rounds due before this were never this device's
 * @property {Round | null} [round] the one under way
 * @property {Round | null} [previous] the last one with a step in it, for undo
 * @property {Record<string, true>} [settled] scheduled rounds that were observed, here or by a
 *   colleague, or explained
 * @property {string | null} [toRate] the tap whose pace is being asked for
 * @property {Record<number, number[] | null>} [kept] answers until changed; null if passed over
 * @property {State["kept"] | null} [keptBefore] for undo, while changing one is the last thing done
 * @property {{question: number, ticked: number[]} | null} [changing] the kept answer on screen
 * @property {number | null} [gridBy] in a count, the question whose choices are on the buttons
 * @property {boolean} [backwards]
 * @property {{count: number, until: number}} [inPilot] taps that went into a pilot set aside
 * @property {string} [observer]
 * @property {boolean} [removed] the observer was removed, so the server holds their taps
 * @property {number} [n]
 * @property {number} [requiredN]
 */

/**
 * @typedef {object} Waiting
 * @property {number} [seq] the order of the outbox
 * @property {number} study
 * @property {{kind: string, id: string}} entry exactly what the server gets
 * @property {number} [queuedAt] by the device's clock, in ms. Earlier releases did not store it.
 * @property {string} [holdFor] a round that must end before this is sent
 * @property {string} [refusal] why the server would not take it
 */

/**
 * @typedef {object} Screen
 * @property {State} state
 * @property {number} waiting
 * @property {number} waitingSince by the device's clock
 * @property {Waiting[]} refused
 * @property {import("./sync.js").Link} link
 * @property {boolean} started
 * @property {boolean} resumed whether the shift went on by itself, and the sound awaits a touch
 * @property {boolean} leaving whether Back was just pressed
 * @property {boolean} persistent whether the browser has promised to keep the store
 * @property {boolean} broken whether the device has failed to store
 * @property {boolean} [lacking] whether an extra that the study needs has yet to load
 *
 * @typedef {object} Scene
 * @property {"start" | "idle" | "round" | "rating" | "question"} [stage]
 * @property {Round | null} [round] the open one
 * @property {boolean} [shortened] whether it has lost a subject
 * @property {Line} [line] an extra's own
 *
 * @typedef {[key: string, tone?: "warn" | "bad", count?: number]} Line
 *
 * @typedef {object} ExtraView
 * @property {(state: State, scene: Scene, now: number) => unknown} draw returns what, once it
 *   differs, makes a touch on the same spot do something else
 * @property {(state: State, step: Step, words: string) => string} tell the latest step in words
 *
 * @typedef {{entry: object, holdFor?: string}} Sending
 * @typedef {(state: State, now: number, form: URLSearchParams) => Sending[] | void} Action
 *
 * @typedef {object} Extras what the loaded extras add to the screen
 * @property {ExtraView[]} views
 * @property {string[]} files for the offline copy. The browser's own list is full within minutes.
 * @property {(state: State) => "question" | undefined} [stage]
 * @property {(state: State) => string | undefined} [roundAsked] the id of one with a question open
 * @property {(state: State, now: number) => boolean} [lapse] drops questions that have held an
 *   anonymous round back for too long, and says whether there were any
 * @property {(state: State, activityId: number | null, was?: Step, choice?: number) =>
 *   Partial<Step> | undefined} [questionsFor] a new tap's kept answers, the choice on its button,
 *   and what it is to be asked, if any question applies
 * @property {(state: State) => import("./grid.js").Activity[]} [buttons] in place of the activities
 * @property {(state: State) => {id: number} | undefined} [gridQuestion] the one that they answer
 * @property {(step: Step) => object} [answersOf] the fields that they add to its entry
 * @property {(step: Step) => string} [tally] what an area got, in words
 */

export {};
