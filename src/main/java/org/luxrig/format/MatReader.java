package org.luxrig.format;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.luxrig.InputException;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.ObjectStruct;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/** Reads the real arrays of a MAT v5 file, those within structs too. */
final class MatReader {
  private MatReader() {}

  static List<Series> read(Path path, byte[] bytes) {
    if (bytes[7] != '5') {
      throw new InputException(
          path + ": this is a MAT v7.3 file; save it again with save(name, '-v7')");
    }
    List<Series> series = new ArrayList<>();
    List<String> objects = new ArrayList<>();
    try (MatFile file = Mat5.newReader(Sources.wrap(bytes)).readMat()) {
      for (MatFile.Entry entry : file.getEntries()) {
        collect(entry.getName(), entry.getValue(), series, objects);
      }
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          path + ": this MAT file is damaged or cut short; copy it again, or save(name, '-v7')", e);
    }
    if (series.isEmpty() && !objects.isEmpty()) {
      throw new InputException(
          "%s: holds a MATLAB %s, not arrays of real numbers; save plain ones, as in x = table2array(T)"
              .formatted(path, objects.get(0)));
    }
    return series;
  }

  private static void collect(String name, Array array, List<Series> series, List<String> objects) {
    if (array instanceof ObjectStruct object) {
      objects.add(object.getClassName());
    } else if (array instanceof Opaque opaque) {
      objects.add(opaque.getClassName());
    } else if (array instanceof Struct struct && struct.getNumElements() == 1) {
      for (String field : struct.getFieldNames()) {
        collect(name + "." + field, struct.get(field), series, objects);
      }
    } else if (array instanceof Matrix matrix && matrix.getNumDimensions() == 2) {
      if (matrix.isComplex()) {
        objects.add("complex array");
      } else if (!name.isEmpty()) {
        series.addAll(
            Series.ofMatrix(name, matrix.getNumRows(), matrix.getNumCols(), matrix::getDouble));
      }
    }
  }
}
