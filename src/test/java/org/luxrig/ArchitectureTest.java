package org.luxrig;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** The table of docs/architecture.md, from the top. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("cli"),
          List.of("web"),
          List.of("lab"),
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
          List.of("internal.detect"),
          List.of("scheme", "rig.serial", "rig.virtual", "rig.split", "rig.pi"),
          List.of("calibration", "rig.board"),
          List.of("rig", "internal.recordings", "internal.fit"),
          List.of("internal.model"),
          List.of("channel", "code.line", "code.fec", "neural", "format"),
          List.of("signal", "code"),
          List.of(""));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.luxrig");

  private static int row(JavaClass type) {
    String name = type.getPackageName().replaceFirst("org\\.luxrig\\.?", "");
    return IntStream.range(0, ROWS.size())
        .filter(i -> ROWS.get(i).contains(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " has no row"));
  }

  @Test
  void packagesImportOnlyFromRowsBelow() {
    for (JavaClass type : CLASSES) {
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(target -> target.getPackageName().startsWith("org.luxrig"))
          .filter(target -> !target.getPackageName().equals(type.getPackageName()))
          .forEach(
              target ->
                  assertThat(row(target))
                      .as("%s uses %s", type.getName(), target.getName())
                      .isGreaterThan(row(type)));
    }
    slices().matching("org.luxrig.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void nothingThatReceivesCanSeeTheVirtualRigsTruth() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..rig.virtual", "..cli")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..rig.virtual")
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
        .resideOutsideOfPackages("..neural", "..vlcnet", "..csnet", "..ofdm", "..internal.fit")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.deeplearning4j..", "org.bytedeco..")
        .check(CLASSES);
  }
}
