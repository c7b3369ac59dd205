/** Says what happened, so it tells kinds of message apart wherever it stands. */
export const OUTCOME = 1;
/** An article, preposition, conjunction or auxiliary. */
export const GRAMMAR = 2;
/** An everyday word of software: rarely a name. */
export const COMMON = 4;
/** A preposition that names often follow. */
export const PREPOSITION = 8;
/** A kind of thing, often followed by the name of one. */
export const THING = 16;
/** Followed by a login name, which can be any word. */
export const ACCOUNT = 32;
/** A key whose value is the message, or its gist. */
export const MESSAGE_KEY = 64;
/** Part of the number or time before it. */
export const UNIT = 128;
export const LITERAL = 256;

const WORDS: Array<[number, string]> = [
  [
    OUTCOME,
    `trace debug info notice warn warning error err severe critical crit alert fatal panic emerg exception
     ok success successful successfully succeeded fail fails failed failure unable cannot denied refused rejected
     accepted allowed blocked forbidden unauthorized invalid unknown missing timeout expired aborted killed crashed
     unavailable unreachable healthy unhealthy up down online offline full empty busy lost found done
     login logout logon logoff get post put patch delete head`,
  ],
  [
    GRAMMAR,
    `a an the this that these those it its all any each some no not none and or but if because so than then when while
     is are was were be been being has have had do does did can could will would should must may might
     about after against as at before between by during for from in into of off on onto out over per since through
     to under until via with within without again already also now only still too yet`,
  ],
  [PREPOSITION, 'for from by to on'],
  [
    THING,
    `host hostname node server machine peer client device interface service app application process program module
     plugin package container pod namespace cluster region zone tenant customer group role database schema table column
     index collection bucket queue topic channel job task worker thread file directory folder volume repository branch
     project domain key name named called agent`,
  ],
  [ACCOUNT, 'user username account'],
  [
    MESSAGE_KEY,
    `msg message log text body description detail details summary event action operation op verb method level lvl
     loglevel severity status state phase result outcome success ok reason cause error err exception code errno type kind
     eventname event_name event.name levelname`,
  ],
  [
    UNIT,
    `b kb mb gb tb pb kib mib gib tib k m g byte bytes ns us µs ms s sec secs second seconds min mins minute minutes
     h hour hours day days am pm z pst pdt mst mdt cst cdt est edt bst cet cest eet eest msk ist jst kst aest aedt`,
  ],
  [LITERAL, 'true false null nil undefined'],
  [
    COMMON,
    `abort accept access acquire active add address allocate apply attach attempt audit auth available backup bad batch
     begin bind block boot broken buffer build cache call cancel certificate change check checkpoint clean cleanup clear
     close commit complete config connect content context copy corrupt count cpu crash create current data dead deadlock
     decode deny deploy destroy detach disable disconnect disk download drop dump enable encode end enter entry execute
     exist exists exit fast fetch find finish first flush free handle handler handshake header health heartbeat high hit
     idle init input insert install join large last latency leader leave limit link list listen load local lock lookup
     low manager match memory merge metadata miss mode mount move network new next normal old open output overflow packet
     parse password path pause ping policy poll pool port primary publish pull push query quota read ready receive
     record recover recovery refresh register release reload remote remove rename replica reply report request reset
     resolve response restart restore resume retry rollback run save scan schedule search secondary select send sent set
     setup shutdown signal size skip sleep slow small snapshot socket space stale start startup stop storage store stream
     stuck submit subscribe suspend sync system time token transfer unlock unmount update upgrade upload usage valid
     validate value verify version wait wake write written`,
  ],
];

export const FOLDED_HASH_START = 0x811c9dc5 | 0;

/** One step of FNV-1a that takes an ASCII capital for its small letter. */
export const foldedHashStep = (hash: number, code: number): number =>
  Math.imul(hash ^ (code | 32), 0x01000193);

const roles = new Map<number, number>();
for (const [role, words] of WORDS) {
  for (const word of words.split(/\s+/)) {
    const hash = [...word].reduce(
      (sum, letter) => foldedHashStep(sum, letter.charCodeAt(0)),
      FOLDED_HASH_START,
    );
    roles.set(hash, (roles.get(hash) ?? 0) | role);
  }
}

export const rolesOf = (foldedHash: number): number => roles.get(foldedHash) ?? 0;
