package org.luxrig.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.luxrig.format.Names;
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
    footer = "%nStart with 'luxrig demo'. 'luxrig help COMMAND' has an example of each command.")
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
          PipeCommand.class,
          ProbeCommand.class,
          EncodeCommand.class,
          DecodeCommand.class,
          InspectCommand.class,
          BoardCommand.class,
          CompletionCommand.class);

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

  static int run(String[] typed, PrintWriter out, PrintWriter err) {
    String[] arguments = typed;
    if (typed.length > 0 && typed[0].equals("help")) {
      arguments =
          Stream.concat(Stream.of(typed).skip(1).limit(1), Stream.of("--help"))
              .toArray(String[]::new);
      if (typed.length > 1
          && COMMANDS.stream().noneMatch(type -> about(type).name().equals(typed[1]))) {
        arguments = new String[] {typed[1]};
      }
    }
    List<String> words = List.of(arguments);
    CommandLine line = commandLine(words);
    Main main = line.getCommand();
    ToIntFunction<Failure> report =
        failure -> {
          err.println("luxrig: " + failure.message());
          if (words.contains("--json")) {
            out.println(failure.toJson());
          }
          return failure.code();
        };
    line.setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, unused) -> usageError(e, words, report))
        .setExecutionExceptionHandler((e, command, unused) -> main.failure(e, err, report));
    line.getCommandSpec().version("luxrig " + Version.current());
    if (arguments.length == 0) {
      line.usage(out);
      return 0;
    }
    Optional<String> unreadable =
        Stream.concat(Stream.of(System.getProperty("user.dir")), words.stream())
            .filter(word -> word.indexOf('\uFFFD') >= 0)
            .findFirst();
    if (unreadable.isPresent()) {
      // Java would take it for another name, and write into a new folder.
      return report.applyAsInt(
          new Failure(
              Failure.BAD_INPUT,
              "%s: this name is not in the encoding of the locale, %s. Set LC_ALL to a locale that has its letters, such as C.UTF-8, or rename it"
                  .formatted(unreadable.get(), System.getProperty("sun.jnu.encoding"))));
    }
    try {
      return line.execute(arguments);
    } catch (OutOfMemoryError | LinkageError e) {
      return main.failure(e, err, report);
    }
  }

  private static int usageError(
      ParameterException e, List<String> words, ToIntFunction<Failure> report) {
    CommandLine command = e.getCommandLine();
    Set<String> flags = command.getCommandSpec().optionsMap().keySet();
    // A mistyped flag is the cause, although picocli first reports the flag that is then missing.
    Optional<String> typo =
        words.stream()
            .takeWhile(word -> !word.equals("--"))
            .map(word -> word.split("=", 2)[0])
            .filter(
                word ->
                    word.startsWith("--") && !flags.contains(word) && command.getParent() != null)
            .findFirst()
            .map(word -> "Unknown option: '" + word + "'. " + Names.advise(word, flags));
    int code =
        report.applyAsInt(
            new Failure(Failure.BAD_INPUT, typo.orElse(String.valueOf(e.getMessage()))));
    if (typo.isEmpty()) {
      UnmatchedArgumentException.printSuggestions(e, command.getErr());
    }
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return code;
  }

  private int failure(Throwable failure, PrintWriter err, ToIntFunction<Failure> report) {
    int code = report.applyAsInt(Failure.of(failure));
    if (debug) {
      failure.printStackTrace(err);
    }
    return code;
  }
}
