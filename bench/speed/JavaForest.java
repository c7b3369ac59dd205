import com.amazon.randomcutforest.CommonUtils;
import com.amazon.randomcutforest.RandomCutForest;
import com.amazon.randomcutforest.config.ForestMode;
import com.amazon.randomcutforest.config.ImputationMethod;
import com.amazon.randomcutforest.config.TransformMethod;
import com.amazon.randomcutforest.parkservices.ThresholdedRandomCutForest;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;

/** The Java side of bench/speed.ts: reads one point a line, and prints its measurements as JSON. */
public class JavaForest {
  static final int SHINGLE = 8;
  static final int MATURE = 10_000;
  static final int INTERVAL_SECONDS = 300;
  static final double TIME_DECAY = 1.0 / 2560;

  static double[][] points;
  /** A field, so that the model is reachable exactly until it is set to null. */
  static ThresholdedRandomCutForest model;

  /** As OpenSearch's detector builds it: with the box cache for history, without for real time. */
  static ThresholdedRandomCutForest build(boolean cached) {
    double[] ratios = new double[points[0].length];
    Arrays.fill(ratios, 0.2);
    ThresholdedRandomCutForest.Builder<?> builder = new ThresholdedRandomCutForest.Builder<>();
    builder.numberOfTrees(50).sampleSize(256).shingleSize(SHINGLE).dimensions(SHINGLE * ratios.length);
    builder.internalShinglingEnabled(true).timeDecay(TIME_DECAY).transformMethod(TransformMethod.NORMALIZE);
    builder.outputAfter(32).initialAcceptFraction(0.125).boundingBoxCacheFraction(cached ? 1 : 0);
    builder.anomalyRate(0.005).autoAdjust(true).alertOnce(true).parallelExecutionEnabled(false);
    builder.forestMode(ForestMode.STREAMING_IMPUTE).imputationMethod(ImputationMethod.PREVIOUS);
    builder.ignoreNearExpectedFromAboveByRatio(ratios).ignoreNearExpectedFromBelowByRatio(ratios);
    if (!cached) builder.transformDecay(TIME_DECAY);
    builder.randomSeed(1);
    return builder.build();
  }

  /** Points for each second of this thread's CPU time, which leaves out the collector and the compiler. */
  static double feed(int from, int to) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = from; i < to; i++) model.process(points[i], (i + 1L) * INTERVAL_SECONDS);
    return (to - from) * 1e9 / (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start);
  }

  static long heapInUse() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getCollectionUsage() != null)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  static long dropModel() {
    heapInUse();
    long held = heapInUse();
    model = null;
    return held - heapInUse();
  }

  static String figures(double young, double mature, long bytes) {
    return String.format(Locale.ROOT, "{\"young\":%f,\"mature\":%f,\"bytes\":%d}", young, mature, bytes);
  }

  /** The first model warms the compiler up and is weighed; the second is timed. */
  static String cached() {
    model = build(true);
    feed(0, MATURE);
    long bytes = dropModel();
    model = build(true);
    return figures(feed(0, MATURE), feed(MATURE, points.length), bytes);
  }

  /** Too slow for a second pass: the last tenth of its one run stands for a mature model. */
  static String uncached() {
    model = build(false);
    double early = feed(0, MATURE * 9 / 10);
    double late = feed(MATURE * 9 / 10, MATURE);
    return figures(1 / (0.9 / early + 0.1 / late), late, dropModel());
  }

  /** Seconds by the clock for all points, from a new model in a new process. */
  static double whole() {
    long start = System.nanoTime();
    model = build(true);
    feed(0, points.length);
    return (System.nanoTime() - start) / 1e9;
  }

  /** The bare forest's score of each whole shingle. Shifting and scaling all values alike does not change it. */
  static String scores(long seed, int count) {
    RandomCutForest forest = RandomCutForest.builder().numberOfTrees(50).sampleSize(256).shingleSize(SHINGLE)
        .dimensions(SHINGLE * points[0].length).internalShinglingEnabled(true).timeDecay(TIME_DECAY)
        .initialAcceptFraction(0.125).outputAfter(32).randomSeed(seed).build();
    double[] scores = new double[count];
    for (int i = 0; i < count; i++) {
      float[] point = CommonUtils.toFloatArray(points[i]);
      scores[i] = forest.getAnomalyScore(point);
      forest.update(point);
    }
    return Arrays.toString(Arrays.copyOfRange(scores, SHINGLE - 1, count));
  }

  public static void main(String[] args) {
    points = new BufferedReader(new InputStreamReader(System.in)).lines()
        .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
    if (args[0].equals("whole")) {
      System.out.println(whole());
      return;
    }
    int scored = Integer.parseInt(args[0]);
    System.out.printf("{\"uncached\":%s,\"cached\":%s,\"scores\":[%s,%s]}%n",
        uncached(), cached(), scores(1, scored), scores(2, scored));
  }
}
