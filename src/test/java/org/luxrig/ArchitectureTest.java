package org.luxrig;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.luxrig.lab.Calibrate;
import org.luxrig.lab.CaptureSpec;
import org.luxrig.lab.ChannelSpec;
import org.luxrig.lab.Constraints;
import org.luxrig.lab.CurveUse;
import org.luxrig.lab.Reproduce;
import org.luxrig.lab.RigSpec;
import org.luxrig.lab.Train;
import org.luxrig.lab.Version;

class ArchitectureTest {
  private static final String LAB_VALUES = "the value types of lab";

  /** Released types that cannot leave {@code lab}, though the packages below it take them. */
  private static final Set<Class<?>> VALUE_TYPES =
      Set.of(
          ChannelSpec.class,
          RigSpec.class,
          CaptureSpec.class,
          CurveUse.class,
          Version.class,
          Constraints.class,
          Calibrate.Recording.class,
          Train.Recipe.class,
          Reproduce.Finding.class,
          Reproduce.Verdict.class);

  /** The table of docs/architecture.md, from the top. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("cli"),
          List.of("web"),
          List.of("lab"),
          List.of("internal.cluster", "internal.bench", "internal.pipe"),
          List.of("internal.experiment"),
          List.of("internal.options", "internal.train", "internal.tune"),
          List.of("internal.simulate"),
          List.of("internal.measure"),
          List.of("internal.results", "internal.packets"),
          List.of(LAB_VALUES),
          List.of("report"),
          List.of("run", "adapt"),
          List.of(
              "link",
              "scheme.ook",
              "scheme.vlcnet",
              "scheme.csnet",
              "scheme.ofdm",
              "scheme.weight",
              "scheme.isifree"),
          List.of("internal.refit", "internal.track"),
          List.of("internal.detect", "internal.descent"),
          List.of(
              "scheme",
              "rig.serial",
              "rig.virtual",
              "rig.split",
              "rig.pi",
              "internal.scpi",
              "internal.sound",
              "internal.virtual.instruments"),
          List.of("internal.virtual"),
          List.of("calibration", "rig.board"),
          List.of("rig", "internal.recordings", "internal.fit", "internal.gaps"),
          List.of("internal.model", "internal.room", "internal.response"),
          List.of("channel", "code.line", "code.fec", "neural", "format"),
          List.of("internal.binary"),
          List.of("internal.table", "internal.signal", "internal.serial"),
          List.of("signal", "code"),
          List.of(""));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.luxrig");

  private static String layer(JavaClass type) {
    return VALUE_TYPES.stream().anyMatch(type::isEquivalentTo)
        ? LAB_VALUES
        : type.getEnclosingClass()
            .map(ArchitectureTest::layer)
            .orElse(type.getPackageName().replaceFirst("org\\.luxrig\\.?", ""));
  }

  private static int row(JavaClass type) {
    String name = layer(type);
    return IntStream.range(0, ROWS.size())
        .filter(i -> ROWS.get(i).contains(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " has no row"));
  }

  /** Every dependency points to a lower row, so there can be no cycle. */
  @Test
  void packagesImportOnlyFromRowsBelow() {
    Set<String> upwards = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(target -> target.getPackageName().startsWith("org.luxrig"))
          .filter(target -> !layer(target).equals(layer(type)) && row(target) <= row(type))
          .forEach(target -> upwards.add(type.getName() + " uses " + target.getName()));
    }
    assertThat(upwards).isEmpty();
  }

  private static boolean isInternal(JavaClass type) {
    return type.getBaseComponentType().getPackageName().startsWith("org.luxrig.internal");
  }

  private static boolean isVisible(HasModifiers element) {
    return !Collections.disjoint(
        element.getModifiers(), Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED));
  }

  private static boolean isPromised(JavaClass type) {
    return isVisible(type)
        && !isInternal(type)
        && type.getEnclosingClass().map(ArchitectureTest::isPromised).orElse(true);
  }

  @Test
  void noPromisedSignatureNamesAnInternalType() {
    List<JavaClass> promised = CLASSES.stream().filter(ArchitectureTest::isPromised).toList();
    assertThat(promised).hasSizeGreaterThan(200);
    for (JavaClass type : promised) {
      Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream())
          .forEach(
              parent ->
                  assertThat(parent.getAllInvolvedRawTypes())
                      .as(type.getName())
                      .noneMatch(ArchitectureTest::isInternal));
      type.getMembers().stream()
          .filter(ArchitectureTest::isVisible)
          .forEach(
              member ->
                  assertThat(member.getAllInvolvedRawTypes())
                      .as(member.getFullName())
                      .noneMatch(ArchitectureTest::isInternal));
    }
  }

  @Test
  void nothingThatReceivesCanSeeTheVirtualRigsTruth() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..rig.virtual", "..internal.virtual..", "..cli")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..rig.virtual", "..internal.virtual..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAPackage("..cli")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..internal.virtual")
        .check(CLASSES);
  }

  @Test
  void schemesAreFoundAndNeverNamed() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..scheme.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.luxrig.scheme.*")
        .check(CLASSES);
  }

  @Test
  void nativeLibrariesStayInTheirPackages() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..rig.*")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.fazecast..", "com.sun.jna..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "..neural", "..vlcnet", "..csnet", "..ofdm", "..internal.fit", "..internal.descent")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.deeplearning4j..", "org.bytedeco..")
        .check(CLASSES);
  }
}
