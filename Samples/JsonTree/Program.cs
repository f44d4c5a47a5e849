using System.Text.Json;
using AllocGen;
using JsonTree;

var print = args.Contains("--print");
var paths = args.Where(arg => arg != "--print").ToArray();
if (paths.Length == 0 || paths.Any(path => path is "" or "-h" or "--help"))
{
    Console.Error.WriteLine("Usage: JsonTree [--print] FILE...    (a .jsonl or .ndjson file may hold many documents)");
    return 2;
}

using var arena = new TreeArena();
using var output = Console.OpenStandardOutput();
var status = 0;
foreach (var path in paths)
{
    try
    {
        var parser = new TreeParser(
            arena, JsonFile.ReadAsUtf8(path), manyDocuments: Path.GetExtension(path).ToUpperInvariant() is ".JSONL" or ".NDJSON");
        while (parser.NextDocument())
        {
            // Leaving the scope drops the whole tree at once, half-built or not, and the next one reuses its blocks.
            using var scope = arena.Scope();
            var root = parser.ReadDocument();
            if (print)
            {
                Tree.Print(arena, root, output);
            }
            else
            {
                var (values, depth) = Tree.Measure(arena, root);
                Console.WriteLine($"{path}: {values} values, depth {depth}, {arena.BytesInUse} arena bytes");
            }
        }
    }
    catch (Exception error) when (error is JsonException or InvalidDataException or IOException or UnauthorizedAccessException
        or BufferException { Error: BufferError.Exhausted })
    {
        Console.Error.WriteLine($"error: {path}: {JsonFile.Explain(error)}");
        status = 1;
    }
}

return status;
