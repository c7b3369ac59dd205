export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1c2630; --soft: #56626e; --rule: #dde2e7; --line: #1d6a96;
  --critical: #a3184f; --major: #c2410c; --minor: #8a6100; --warning: #3a66a0; --low: #66717c; }
@media (prefers-color-scheme: dark) { :root { --page: #0d151c; --card: #16212b; --ink: #e3e8ed; --soft: #9fabb6; --rule: #2b3945; --line: #6bb6e0;
  --critical: #ff7fa8; --major: #ffa06b; --minor: #e6c25a; --warning: #8db4ec; --low: #9fabb6; } }
body { margin: 0 auto; padding: 32px 20px 48px; max-width: 980px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 2px 0 6px; font-size: 26px; line-height: 1.25; }
h2 { margin: 32px 0 10px; font-size: 18px; }
h3 { margin: 6px 0 4px; font-size: 17px; font-weight: 600; line-height: 1.35; }
p, ul { margin: 6px 0; } ul { padding-left: 20px; } p + ul { margin-top: -4px; }
a { color: inherit; text-decoration-color: var(--rule); text-underline-offset: 3px; } a:hover { text-decoration-color: inherit; }
.soft, figcaption, th { color: var(--soft); font-size: 13.5px; }
.card { margin: 14px 0; padding: 16px 20px; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); break-inside: avoid; }
.critical { --tone: var(--critical); } .major { --tone: var(--major); } .minor { --tone: var(--minor); }
.warning { --tone: var(--warning); } .low { --tone: var(--low); }
.badge { display: inline-block; margin-right: 8px; padding: 0 8px; border-radius: 4px; background: var(--tone); color: var(--card);
  font-size: 13px; font-weight: 600; white-space: nowrap; }
table { width: 100%; margin: 6px 0; border-collapse: collapse; }
th, td { padding: 6px 14px 6px 0; text-align: left; vertical-align: baseline; } th { font-weight: 400; white-space: nowrap; }
td { border-top: 1px solid var(--rule); } .tight { width: 1%; white-space: nowrap; font-variant-numeric: tabular-nums; }
.figure { text-align: right; }
figure { margin: 14px 0 0; } figure:first-child { margin: 0; } .plot { overflow-x: auto; } svg { display: block; width: 100%; min-width: 640px; }
svg text { fill: var(--soft); font-size: 12px; } circle { fill: var(--tone); stroke: var(--card); }
.grid { stroke: var(--rule); } .band { fill: var(--line); opacity: 0.16; }
.line { fill: none; stroke: var(--line); stroke-width: 1.4; stroke-linejoin: round; stroke-linecap: round; }
.learning { fill: var(--soft); opacity: 0.1; } .marked { fill: var(--tone); opacity: 0.1; }
@media (max-width: 640px) { .tight { width: auto; white-space: normal; overflow-wrap: normal; } .card { padding: 12px; } }
`;
