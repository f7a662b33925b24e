package org.luxrig.format;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;

/**
 * Reads the real arrays of a MAT v7.3 file, which is HDF5. Links are not followed, since they can
 * name other files.
 */
final class Mat73Reader {
  private static final Pattern NUMERIC = Pattern.compile("double|single|logical|u?int\\d+|");

  private final MatVariables variables;
  private final Set<Long> visited = new HashSet<>();

  private Mat73Reader(MatVariables variables) {
    this.variables = variables;
  }

  static SampleFile read(SourceFile source) {
    MatVariables variables = new MatVariables(source);
    try (HdfFile file = new HdfFile(source.stored())) {
      new Mat73Reader(variables).collect("", file, 0);
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError | InternalError e) {
      throw variables.damaged(e);
    }
    return variables.result("MAT v7.3");
  }

  private void collect(String prefix, Group group, int depth) {
    for (Node node : group) {
      // MATLAB keeps the contents of cells and objects under names such as #refs#.
      if (node.isLink()
          || node.getName().startsWith("#")
          || node.getAttribute("MATLAB_empty") != null) {
        continue;
      }
      String name = prefix + node.getName();
      Attribute attribute = node.getAttribute("MATLAB_class");
      String kind = attribute == null ? "" : String.valueOf(attribute.getData());
      if (node instanceof Dataset dataset && NUMERIC.matcher(kind).matches()) {
        add(name, dataset);
      } else if (node instanceof Group struct
          && kind.matches("struct|")
          && depth < SizeLimits.NESTING) {
        if (visited.add(node.getAddress())) {
          collect(name + ".", struct, depth + 1);
        }
      } else if (!kind.equals("char")) {
        variables.skip(name, node.getAttribute("MATLAB_sparse") == null ? kind : "sparse array");
      }
    }
  }

  private void add(String name, Dataset dataset) {
    int[] size = dataset.getDimensions();
    if (dataset.isCompound()) {
      variables.skip(name, "complex array");
    } else if (size.length > 2) {
      variables.skip(name, "array of " + size.length + " dimensions");
    } else if (dataset.getDataType() instanceof FixedPoint
        || dataset.getDataType() instanceof FloatingPoint) {
      // HDF5 lists MATLAB's dimensions in reverse.
      int rows = size.length == 0 ? 1 : size[size.length - 1];
      int columns = size.length == 2 ? size[0] : 1;
      variables.admit(rows, columns);
      Object data = dataset.getDataFlat();
      variables.add(
          name,
          rows,
          columns,
          data instanceof double[] doubles
              ? n -> doubles[n]
              : n -> ((Number) java.lang.reflect.Array.get(data, n)).doubleValue());
    } else {
      variables.skip(name, "struct array");
    }
  }
}
