package org.luxrig.release;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.ToolProvider;

/** Lists the public and protected types and members of compiled classes, without running them. */
final class JavaApi {
  /** A type that users can implement or subclass. */
  private static final String EXTENDABLE = "extendable";

  /** Every object has these, whether or not its class overrides them. */
  private static final Set<String> OBJECT_METHODS =
      Stream.of(Object.class.getMethods()).map(JavaApi::erasure).collect(Collectors.toSet());

  private final ReleaseRecord record = new ReleaseRecord();

  /** Reflection cannot tell a compile-time constant from any other final field, but javac can. */
  private final Elements elements;

  private JavaApi(Path classes) {
    List<String> options = List.of("-proc:none", "-cp", classes.toString());
    elements =
        ((JavacTask)
                ToolProvider.getSystemJavaCompiler().getTask(null, null, null, options, null, null))
            .getElements();
  }

  /** Reads every class under a folder, except those of {@code org.luxrig.internal}. */
  static ReleaseRecord of(Path classes, ClassLoader loader)
      throws IOException, ClassNotFoundException {
    JavaApi api = new JavaApi(classes);
    try (Stream<Path> files = Files.walk(classes)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
        String name =
            classes
                .relativize(file)
                .toString()
                .replaceAll("[/\\\\]", ".")
                .replaceFirst("\\.class$", "");
        Class<?> type = Class.forName(name, false, loader);
        if (isApi(type)) {
          api.addType(type);
        }
      }
    }
    return api.record;
  }

  private static boolean isApi(Class<?> type) {
    return isVisible(type.getModifiers())
        && !type.getName().startsWith("org.luxrig.internal.")
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static boolean isOwn(Member member) {
    return member.getDeclaringClass().getName().startsWith("org.luxrig.");
  }

  private void addType(Class<?> type) {
    List<Method> methods = methods(type);
    List<Constructor<?>> constructors =
        Stream.of(type.getDeclaredConstructors())
            .filter(constructor -> isVisible(constructor.getModifiers()))
            .toList();
    boolean extendable =
        !Modifier.isFinal(type.getModifiers())
            && !type.isSealed()
            && (type.isInterface() || !constructors.isEmpty())
            && methods.stream()
                .mapToInt(Method::getModifiers)
                .noneMatch(modifiers -> Modifier.isAbstract(modifiers) && !isVisible(modifiers));
    String name = shown(type) + typeParameters(type.getTypeParameters());
    List<String> properties = visibility(type.getModifiers());
    properties.add(type.isInterface() ? "interface" : "class");
    if (extendable) {
      properties.add(EXTENDABLE);
    }
    if (!Modifier.isAbstract(type.getModifiers()) && !type.isEnum()) {
      properties.add("concrete");
    }
    if (type.isMemberClass()) {
      properties.add(staticOrInstance(type.getModifiers()));
    }
    record.add(name, properties);
    addSupertypes(shown(type), type);
    for (Constructor<?> constructor : constructors) {
      record.add(shown(type) + "#new" + signature(constructor), callProperties(constructor));
    }
    methods.forEach(method -> addMethod(type, name, extendable, method));
    Stream.concat(
            Stream.of(type.getFields()),
            superclasses(type).flatMap(owner -> Stream.of(owner.getDeclaredFields())))
        .filter(field -> isVisible(field.getModifiers()) && isOwn(field))
        .distinct()
        .forEach(field -> addField(type, field));
  }

  private void addSupertypes(String name, Class<?> type) {
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .filter(supertype -> supertype != Object.class)
        .forEach(
            supertype -> {
              Class<?> raw =
                  (Class<?>)
                      (supertype instanceof ParameterizedType generic
                          ? generic.getRawType()
                          : supertype);
              if (isApi(raw)) {
                record.add(name + " extends " + shown(supertype));
              }
              // The supertypes of Enum differ between JDKs.
              if (raw != Enum.class) {
                addSupertypes(name, raw);
              }
            });
  }

  private static Stream<Class<?>> superclasses(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass);
  }

  /** Declared and inherited methods, so that a method may move to a supertype. */
  private static List<Method> methods(Class<?> type) {
    Map<String, Method> nearest = new LinkedHashMap<>();
    Stream.concat(
            superclasses(type).flatMap(owner -> Stream.of(owner.getDeclaredMethods())),
            Stream.of(type.getMethods()).sorted(Comparator.comparing(Method::toString)))
        .filter(method -> !method.isSynthetic() && !OBJECT_METHODS.contains(erasure(method)))
        .filter(method -> isOwn(method) || Modifier.isAbstract(method.getModifiers()))
        .forEach(method -> nearest.putIfAbsent(erasure(method), method));
    return List.copyOf(nearest.values());
  }

  private static String erasure(Method method) {
    return method.getName() + List.of(method.getParameterTypes());
  }

  private void addMethod(Class<?> type, String typeName, boolean extendable, Method method) {
    int modifiers = method.getModifiers();
    if (!isVisible(modifiers)) {
      return;
    }
    String name =
        "%s#%s%s: %s"
            .formatted(
                shown(type),
                method.getName(),
                signature(method),
                shown(method.getGenericReturnType()));
    List<String> properties = callProperties(method);
    properties.add(staticOrInstance(modifiers));
    if (extendable && !Modifier.isStatic(modifiers)) {
      if (!Modifier.isFinal(modifiers)) {
        properties.add("overridable");
      }
      if (Modifier.isAbstract(modifiers)) {
        record.require(name, typeName, EXTENDABLE);
      } else {
        properties.add("concrete");
      }
    }
    record.add(name, properties);
  }

  private void addField(Class<?> type, Field field) {
    List<String> properties = visibility(field.getModifiers());
    properties.add(staticOrInstance(field.getModifiers()));
    if (!Modifier.isFinal(field.getModifiers())) {
      properties.add("writable");
    }
    if (field.isEnumConstant()) {
      properties.add("enum-constant");
    }
    constantValue(field)
        .map(value -> URLEncoder.encode(value.toString(), StandardCharsets.UTF_8))
        .ifPresent(value -> properties.add("value=" + value));
    record.add(
        shown(type) + "#" + field.getName() + ": " + shown(field.getGenericType()), properties);
  }

  private Optional<Object> constantValue(Field field) {
    return ElementFilter.fieldsIn(
            elements
                .getTypeElement(field.getDeclaringClass().getCanonicalName())
                .getEnclosedElements())
        .stream()
        .filter(element -> element.getSimpleName().contentEquals(field.getName()))
        .findFirst()
        .map(element -> element.getConstantValue());
  }

  /** Protected has no property, so that a protected member may become public. */
  private static List<String> visibility(int modifiers) {
    return new ArrayList<>(Modifier.isPublic(modifiers) ? List.of("public") : List.of());
  }

  private static String staticOrInstance(int modifiers) {
    return Modifier.isStatic(modifiers) ? "static" : "instance";
  }

  private static List<String> callProperties(Executable executable) {
    List<String> properties = visibility(executable.getModifiers());
    if (executable.isVarArgs()) {
      properties.add("varargs");
    }
    return properties;
  }

  /** A checked exception is part of it: a caller stops compiling if one is added or removed. */
  private static String signature(Executable executable) {
    String checked =
        Stream.of(executable.getExceptionTypes())
            .filter(thrown -> !RuntimeException.class.isAssignableFrom(thrown))
            .filter(thrown -> !Error.class.isAssignableFrom(thrown))
            .map(JavaApi::shown)
            .sorted()
            .collect(Collectors.joining(", "));
    return typeParameters(executable.getTypeParameters())
        + "("
        + shown(executable.getGenericParameterTypes(), ", ")
        + ")"
        + (checked.isEmpty() ? "" : " throws " + checked);
  }

  private static String typeParameters(TypeVariable<?>[] parameters) {
    return parameters.length == 0
        ? ""
        : Stream.of(parameters)
            .map(one -> one.getName() + " extends " + shown(one.getBounds(), " & "))
            .collect(Collectors.joining(", ", "<", ">"));
  }

  private static String shown(Type[] types, String separator) {
    return Stream.of(types).map(JavaApi::shown).collect(Collectors.joining(separator));
  }

  private static String shown(Type type) {
    return type.getTypeName().replaceAll("\\bjava\\.lang\\.(?=[A-Z])", "");
  }
}
