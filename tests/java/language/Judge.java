import java.io.OutputStream;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

/** Compiles each file of a folder alone, and prints the names of those that `javac` accepts. */
public class Judge {
    public static void main(String[] arguments) throws Exception {
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        StandardJavaFileManager files = javac.getStandardFileManager(null, null, null);
        JavaFileManager discarding = new ForwardingJavaFileManager<>(files) {
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(Path.of(name).toUri(), kind) {
                    public OutputStream openOutputStream() {
                        return OutputStream.nullOutputStream();
                    }
                };
            }
        };
        for (Path path : Files.newDirectoryStream(Path.of(arguments[0]))) {
            List<String> options = List.of("-proc:none", "-implicit:none");
            if (javac.getTask(null, discarding, fault -> {}, options, null, files.getJavaFileObjects(path)).call()) {
                System.out.println(path.getFileName());
            }
        }
    }
}
