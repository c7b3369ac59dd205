/** Ends the run with the tests that were skipped, by name, and one line of totals. */
module.exports = class SummaryReporter {
  onRunComplete(_contexts, run) {
    const tests = run.testResults.flatMap((file) => file.testResults);
    if (!process.argv.some((word) => /^(-t|--testNamePattern)/.test(word))) {
      for (const { status, fullName } of tests) if (status === 'pending') console.log(`skipped: ${fullName}`);
    }
    const failed = run.numFailedTests + run.numRuntimeErrorTestSuites;
    console.log(`${run.numPassedTests} passed, ${failed} failed, ${run.numPendingTests} skipped`);
  }
};
