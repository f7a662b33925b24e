package org.luxrig.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.InputException;
import org.luxrig.NoSignalException;
import org.luxrig.RigException;
import org.luxrig.lab.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code luxrig} command. */
@Command(
    name = "luxrig",
    description =
        "Runs visible-light experiments: calibrate a room, stream a scheme, count errors, adapt.",
    synopsisSubcommandLabel = "COMMAND",
    mixinStandardHelpOptions = true,
    footer = "%nStart with 'luxrig demo'. 'luxrig COMMAND --help' has an example of each command.")
public final class Main {
  private static final List<Class<? extends LuxrigCommand>> COMMANDS =
      List.of(
          DemoCommand.class,
          DevicesCommand.class,
          CheckCommand.class,
          CalibrateCommand.class,
          TrainCommand.class,
          SimulateCommand.class,
          MeasureCommand.class,
          TuneCommand.class,
          AdaptCommand.class,
          RunCommand.class,
          ReplayCommand.class,
          ReportCommand.class,
          ReproduceCommand.class,
          ServeCommand.class,
          CodebookCommand.class,
          CapacityCommand.class,
          SendCommand.class,
          PlayCommand.class,
          ProbeCommand.class,
          EncodeCommand.class,
          DecodeCommand.class,
          InspectCommand.class,
          BoardCommand.class,
          CompletionCommand.class);

  private static final int BAD_RESULT = 1;
  private static final int BAD_INPUT = 2;
  private static final int RIG_FAILED = 3;

  @CommandLine.Option(
      names = "--debug",
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show a stack trace on failure.")
  private boolean debug;

  private Main() {}

  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    PrintWriter out = new PrintWriter(System.out, true, Charset.defaultCharset());
    PrintWriter err = new PrintWriter(System.err, true, Charset.defaultCharset());
    // Standard output belongs to the result, whatever a library prints.
    System.setOut(System.err);
    System.exit(run(arguments, out, err));
  }

  /** Builds the parser. To start quickly, it loads the flags of the named command only. */
  static CommandLine commandLine(List<String> arguments) {
    List<Class<? extends LuxrigCommand>> named =
        COMMANDS.stream().filter(type -> arguments.indexOf(about(type).name()) == 0).toList();
    boolean listed =
        arguments.size() == 1
            && List.of("-h", "--help", "-V", "--version").contains(arguments.get(0));
    CommandLine line = new CommandLine(new Main());
    for (Class<? extends LuxrigCommand> type : named.isEmpty() ? COMMANDS : named) {
      CommandSpec brief = CommandSpec.create();
      brief.usageMessage().description(about(type).description());
      line.addSubcommand(about(type).name(), listed ? brief : withFlags(type));
    }
    return line;
  }

  private static CommandSpec withFlags(Class<? extends LuxrigCommand> type) {
    CommandSpec spec = CommandSpec.forAnnotatedObject(type);
    FlagParser.declare(spec, ((LuxrigCommand) spec.userObject()).allFlags());
    return spec;
  }

  private static Command about(Class<?> type) {
    return type.getAnnotation(Command.class);
  }

  static int run(String[] arguments, PrintWriter out, PrintWriter err) {
    CommandLine line = commandLine(List.of(arguments));
    Main main = line.getCommand();
    line.setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, unused) -> usageError(e))
        .setExecutionExceptionHandler((e, command, unused) -> main.failure(e, err));
    line.getCommandSpec().version("luxrig " + Version.current());
    if (arguments.length == 0) {
      line.usage(out);
      return 0;
    }
    Optional<String> unreadable =
        Stream.concat(Stream.of(System.getProperty("user.dir")), Stream.of(arguments))
            .filter(word -> word.indexOf('\uFFFD') >= 0)
            .findFirst();
    if (unreadable.isPresent()) {
      // Java would take it for another name, and write into a new folder.
      err.println(
          "luxrig: %s: this name is not in the encoding of the locale, %s. Set LC_ALL to a locale that has its letters, such as C.UTF-8, or rename it"
              .formatted(unreadable.get(), System.getProperty("sun.jnu.encoding")));
      return BAD_INPUT;
    }
    try {
      return line.execute(arguments);
    } catch (OutOfMemoryError | LinkageError e) {
      return main.failure(e, err);
    }
  }

  private static int usageError(ParameterException e) {
    CommandLine command = e.getCommandLine();
    command.getErr().println("luxrig: " + e.getMessage());
    UnmatchedArgumentException.printSuggestions(e, command.getErr());
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return BAD_INPUT;
  }

  static boolean lacksOpenMp(@Nullable Throwable failure) {
    return failure != null
        && ((failure instanceof LinkageError
                && String.valueOf(failure.getMessage()).contains("libgomp"))
            || lacksOpenMp(failure.getCause()));
  }

  private int failure(Throwable failure, PrintWriter err) {
    String message = failure.getMessage();
    int code = BAD_RESULT;
    if (lacksOpenMp(failure)) {
      code = BAD_INPUT;
      message =
          "the network library needs the system's OpenMP library, libgomp.so.1. Install it, on"
              + " Debian and Raspberry Pi OS with 'sudo apt install libgomp1'";
    } else if (failure instanceof InputException) {
      code = BAD_INPUT;
    } else if (failure instanceof RigException) {
      code = RIG_FAILED;
    } else if (failure instanceof OutOfMemoryError) {
      message = "out of memory; give Java more, as in LUXRIG_OPTS=-Xmx8g, or use a smaller input";
    } else if (!(failure instanceof NoSignalException)) {
      message =
          "unexpected failure: "
              + failure
              + ". Run it again with --debug, and report what that prints";
    }
    err.println("luxrig: " + message);
    if (debug) {
      failure.printStackTrace(err);
    }
    return code;
  }
}
