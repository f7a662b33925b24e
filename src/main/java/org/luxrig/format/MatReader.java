package org.luxrig.format;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.luxrig.InputException;
import org.luxrig.internal.table.SizeLimits;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.ObjectStruct;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/** Reads the real arrays of a MAT v5 file, those within structs too. */
final class MatReader {
  private static final int HEADER_BYTES = 128;
  private static final int COMPRESSED = 15;

  /** The most that deflate can expand. */
  private static final long EXPANSION = 1032;

  private MatReader() {}

  static SampleFile read(SourceFile source) throws IOException {
    MatVariables variables = new MatVariables(source);
    long most = source.size() * EXPANSION;
    try (us.hebi.matlab.mat.types.Source bytes =
        Sources.openStreamingFile(source.stored().toFile())) {
      checkWhole(source);
      try (MatFile file =
          Mat5.newReader(bytes)
              .setBufferAllocator(new Budget(source.path(), most))
              .setEntryFilter(header -> admits(header, variables))
              .readMat()) {
        for (MatFile.Entry entry : file.getEntries()) {
          collect(entry.getName(), entry.getValue(), variables);
        }
      }
    } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
      // The library wraps whatever is thrown while it inflates.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof InputException refusal) {
          throw refusal;
        }
        // A file too small to fill the heap has lied about a size.
        if (cause instanceof OutOfMemoryError
            && most * Double.BYTES > Runtime.getRuntime().maxMemory()) {
          throw SizeLimits.heapTooSmall(source.path(), 0);
        }
      }
      throw variables.damaged(e);
    }
    return variables.result("MAT v5");
  }

  /** The library takes a file that ends within a variable for one that ends before it. */
  private static void checkWhole(SourceFile source) throws IOException {
    try (DataInputStream stream = new DataInputStream(source.open())) {
      stream.skipNBytes(HEADER_BYTES - 2);
      boolean little = stream.readChar() == ('I' << 8 | 'M');
      for (long left = source.size() - HEADER_BYTES; left >= 8; ) {
        int type = little ? Integer.reverseBytes(stream.readInt()) : stream.readInt();
        long length =
            Integer.toUnsignedLong(
                little ? Integer.reverseBytes(stream.readInt()) : stream.readInt());
        left -= 8 + length;
        if (left < 0 || (type != COMPRESSED && type != COMPRESSED - 1)) {
          throw new IOException("a variable is not whole");
        }
        stream.skipNBytes(length);
      }
    }
  }

  private static boolean admits(Mat5Reader.EntryHeader header, MatVariables variables) {
    if (header.getType() == MatlabType.Cell) {
      variables.skip(header.getName(), "cell array");
      return false;
    }
    int[] size = header.getDimensions();
    if (size.length == 2) {
      variables.admit(size[0], size[1]);
    }
    return true;
  }

  private static void collect(String name, Array array, MatVariables variables) {
    if (array instanceof ObjectStruct object) {
      variables.skip(name, object.getClassName());
    } else if (array instanceof Opaque opaque) {
      variables.skip(name, opaque.getClassName());
    } else if (array instanceof Struct struct) {
      if (struct.getNumElements() != 1) {
        variables.skip(name, "struct array");
        return;
      }
      for (String field : struct.getFieldNames()) {
        collect(name + "." + field, struct.get(field), variables);
      }
    } else if (array instanceof Matrix matrix && !name.isEmpty()) {
      if (matrix.isComplex()) {
        variables.skip(name, "complex array");
      } else if (matrix.getNumDimensions() > 2) {
        variables.skip(name, "array of " + matrix.getNumDimensions() + " dimensions");
      } else {
        int rows = matrix.getNumRows();
        variables.add(name, rows, matrix.getNumCols(), n -> matrix.getDouble(n % rows, n / rows));
      }
    }
  }

  /** Gives the library memory only for sizes that the file can hold, and only on the heap. */
  private static final class Budget implements BufferAllocator {
    private final Path path;
    private final long most;
    private long taken;

    Budget(Path path, long most) {
      this.path = path;
      this.most = most;
    }

    @Override
    public ByteBuffer allocate(int bytes) {
      taken += bytes;
      if (taken > most) {
        throw new IllegalArgumentException("a variable claims more than the file holds");
      }
      SizeLimits.checkHeap(path, taken);
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {
      taken -= buffer.capacity();
    }
  }
}
