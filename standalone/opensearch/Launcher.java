import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.opensearch.Version;
import org.opensearch.common.logging.LogConfigurator;
import org.opensearch.common.settings.Settings;
import org.opensearch.env.Environment;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.plugins.PluginInfo;

/**
 * Runs one OpenSearch node until standard input ends, so that it never outlives its parent.
 * Each argument is a setting (key=value) or a plugin class. Prints "started" once it listens.
 */
public class Launcher {
  public static void main(String[] arguments) throws Exception {
    PrintStream parent = System.out;
    System.setOut(System.err);

    Settings.Builder builder = Settings.builder();
    List<Object> plugins = new ArrayList<>();
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      if (pair.length == 2) builder.put(pair[0], pair[1]);
      else plugins.add(plugin(argument));
    }
    Settings settings = builder.build();
    LogConfigurator.setNodeName("driftwood");
    LogConfigurator.configureWithoutConfig(settings);

    try {
      Node node = new LocalNode(
          InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), null, () -> "driftwood"), plugins);
      node.start();
      parent.println("started");
      System.in.transferTo(OutputStream.nullOutputStream());
      node.close();
      node.awaitClose(30, TimeUnit.SECONDS);
      System.exit(0);
    } catch (Throwable failure) {
      // The node's threads would otherwise keep a failed process alive.
      failure.printStackTrace();
      System.exit(1);
    }
  }

  /** OpenSearch 2 takes plugin classes, OpenSearch 3 their descriptions. */
  static Object plugin(String name) throws ClassNotFoundException {
    if (Version.CURRENT.major < 3) return Class.forName(name);
    return new PluginInfo(name, name, "1", Version.CURRENT, "11", name, null, List.of(), false);
  }

  static class LocalNode extends Node {
    @SuppressWarnings({"unchecked", "rawtypes"})
    LocalNode(Environment environment, Collection plugins) {
      super(environment, plugins, true);
    }
  }
}
