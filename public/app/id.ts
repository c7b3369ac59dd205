export const APP_ID = 'driftwood';
