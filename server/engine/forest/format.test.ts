import { ByteReader } from '../state/bytes';
import { Forest } from './forest';

/** Five shingles of two steps and two features, three of them identical. Stored data: never regenerate it. */
const FORMAT_1 = [
  'AQICexSuR+F6hD8FnTyXb56aE0CWA1kBAAABAAAABAAGAARIAPBPIEAKIAABEgACSAAJIAEccIgwU/4AEQOoPYTwDBAHHJETxQ0Q',
  'MYAqwYnPAHFAacJBrjNA4IBD4yzRGCBiwKFkVYsDRAwgY0SyDBAH8D5OFgaIAw7RvjIdIGIA2RKmwQHigEOXTOcBIgYcAlHUNkDE',
  'gEMSLW0aIGLAQZIwyjRAxABaG6NZA8QBh2JW4jRAxIBDMEqzASIGEN+BiGqAOODEf6oZIGIAeQ6i2QHigNKwSXWAwAGhZ0cMDBA4',
  '4CB2OMkbIGIAsRwY6RggDiDmBSVrA8QBR1Yl+AARAw46hyhkgIgBh+4bOQ0QMeCowulzgIgB5J6YdgeIA47mOzUZIGKgZDBARiAT',
  'A6rOQx4bIHCgicoA8RI4gCLCSdMAccAR5dX+ABEDpb4BMjRDYsDp9vQzQMQA4n0wSjdAHEBz4dRsgDjgIImZBgaIGHBIpSEgA0QM',
  'OPSlhBwgYqDEP0CGwkEMCJ0hXgMDxAHkT4jQBogDDhVx9G+AiIFS/QCZUhMDDjKJEakBIgBPm4l3',
].join('');

test('a checkpoint of format 1 resumes as it did when it was written', () => {
  const forest = Forest.restore(new ByteReader(Buffer.from(FORMAT_1, 'base64')));
  expect(forest.updates).toBe(5);
  expect(forest.score([1, 2, 3, 4])).toBe(0.8894967214467937);
  for (let i = 0; i < 400; i++) forest.learn([i % 7, i % 11, i % 13, i % 5]);
  expect(forest.score([1, 2, 3, 4])).toBe(0.8503075769979406);
});
