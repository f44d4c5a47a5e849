using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>Writes the nested Sample: one <c>BufferRef</c> under a type of its own, with the policy's header and way of releasing.</summary>
internal sealed class SampleEmitter(SourceWriter writer, PolicyModel model)
{
    private const string Owner = "global::System.Buffers.IMemoryOwner<byte>";
    private const string Factory = $"{Services}.ISample<Sample>";

    // Properties throw on an ended reference, so the debugger shows the wrapped reference's own view in their place.
    private const string Unbrowsable = $"[{Debugging}.DebuggerBrowsable({Debugging}.DebuggerBrowsableState.Never)]";

    private readonly string _field = model.Sample.Field;

    /// <summary>The expression that makes a Sample of a <c>BufferRef</c>.</summary>
    public static string Wrap(PolicyModel model, string reference) =>
        model.Sample.Written.HasFlag(SampleExtras.Constructor) ? $"new Sample({reference}, generated: true)" : $"new Sample({reference})";

    public void Emit()
    {
        bool isPool = model.Kind == PolicyKind.Pool;
        writer.Open(
            Unless(SampleExtras.Summary, $"/// <summary>One counted reference to a buffer of this {(isPool ? "pool" : "manager")}. Copies of the struct are the same reference.</summary>"),
            Unless(SampleExtras.DebuggerDisplay, $"[{Debugging}.DebuggerDisplay(\"{{ToString(),nq}}\")]"),
            $"public readonly partial struct Sample : {Owner}, global::System.IEquatable<Sample>, {Services}.IReference{(isPool ? $", {Factory}" : "")}");

        EmitWrapping();
        EmitProperties();
        EmitMethods();
        EmitEquality();
        if (isPool) writer.Write($"static Sample {Factory}.From({BufferRef} buffer) => {Wrap(model, "buffer")};");
    }

    private void EmitWrapping()
    {
        string marker = model.Sample.Written.HasFlag(SampleExtras.Constructor) ? ", bool generated" : "";
        writer.Write($"""
            [{Debugging}.DebuggerBrowsable({Debugging}.DebuggerBrowsableState.RootHidden)]
            private readonly {BufferRef} {_field};

            [global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]
            {Inline}
            internal Sample({BufferRef} reference{marker}) => {_field} = reference;

            /// <summary>The same reference, untyped. Ending either ends both.</summary>
            /// <param name="sample">The sample to convert.</param>
            public static implicit operator {BufferRef}(Sample sample) => sample.{_field};
            """);
    }

    private void EmitProperties()
    {
        if (model.Header?.Name is { } header)
        {
            Inlined("/// <summary>The buffer's header, which is <see langword=\"default\"/> at each hand-out.</summary>", $"ref readonly {header} Header", $"ref {_field}.GetHeader<{header}>()");
            Inlined("/// <summary>The buffer's header, for writing. This must be the only reference.</summary>", $"ref {header} WritableHeader", $"ref {_field}.GetWritableHeader<{header}>()");
        }

        Property("bool", "IsAlive");
        Property("bool", "IsWritable");
        Property("int", "ReferenceCount");
        Property("string", "MemoryType");
        Property("int", "Offset");
        HotProperty("int", "Length");
        Property("int", "Capacity");
        HotProperty("global::System.ReadOnlySpan<byte>", "Span");
        HotProperty("global::System.Span<byte>", "WritableSpan");
        Property("global::System.ReadOnlyMemory<byte>", "Memory");
        Property("global::System.Memory<byte>", "WritableMemory");
        writer.Write(Unbrowsable, $"global::System.Memory<byte> {Owner}.Memory => {_field}.WritableMemory;");
    }

    private void EmitMethods()
    {
        Method("void", "SetLength", "int length");
        Method("void", "Resize", "int shift", "int length");
        Method($"{Runtime}.ReadMap", "MapRead");
        Method($"{Runtime}.WriteMap", "MapWrite");
        Method($"{Runtime}.WriteMap", "MapReadWrite");
        Method("bool", "TryMapRead", $"out {Runtime}.ReadMap map");
        Method("bool", "TryMapWrite", $"out {Runtime}.WriteMap map");
        Method("bool", "TryMapReadWrite", $"out {Runtime}.WriteMap map");
        Method("Sample", "AddRef");
        Method("Sample", "Share", "int offset", "int length");
        Method("Sample", "Copy");
        Method("Sample", "Copy", "int offset", "int length");
        Method("Sample", "Concat", $"{BufferRef} next");
        Method("bool", "IsAdjacentTo", $"{BufferRef} next");
        Method("global::System.IO.Stream", "AsStream");
        Method("Sample", "MakeWritable");
        Method("Sample", "Move");
        Ending("Release");
        Ending("Dispose");
    }

    private void EmitEquality()
    {
        writer.Write(InheritDoc($"{BufferRef}.Equals({BufferRef})"), $"public bool Equals(Sample other) => {_field}.Equals(other.{_field});");
        Extra(SampleExtras.ObjectEquals, "/// <inheritdoc/>", "public override bool Equals(object? obj) => obj is Sample other && Equals(other);");
        Extra(SampleExtras.HashCode, "/// <inheritdoc/>", $"public override int GetHashCode() => {_field}.GetHashCode();");
        Extra(SampleExtras.Operators, "/// <summary>Whether both are the same reference.</summary>", "public static bool operator ==(Sample left, Sample right) => left.Equals(right);");
        Extra(SampleExtras.Operators, "/// <summary>Whether they are different references, even if to one buffer.</summary>", "public static bool operator !=(Sample left, Sample right) => !left.Equals(right);");
        Extra(SampleExtras.Text, InheritDoc($"{BufferRef}.ToString"), $"public override string ToString() => {_field}.ToString();");
    }

    private void Property(string type, string name) =>
        writer.Write(InheritDoc($"{BufferRef}.{name}"), Unbrowsable, $"public {type} {name} => {_field}.{name};");

    private void HotProperty(string type, string name) => Inlined(InheritDoc($"{BufferRef}.{name}"), $"{type} {name}", $"{_field}.{name}");

    private void Inlined(string doc, string signature, string value) =>
        writer.Write(doc, Unbrowsable, $"public {signature}", "{", $"    {Inline}", $"    get => {value};", "}");

    private void Method(string result, string name, params string[] parameters)
    {
        // Each parameter is "[out] type name": its signature drops the name, and its argument drops the type.
        var words = parameters.Select(parameter => parameter.Split(' ')).ToList();
        string types = string.Join(", ", words.Select(word => string.Join(" ", word.Take(word.Length - 1))));
        string call = $"{_field}.{name}({string.Join(", ", words.Select(word => string.Join(" ", word.Where((_, index) => index != word.Length - 2))))})";
        writer.Write(
            InheritDoc($"{BufferRef}.{name}({types})"),
            $"public {result} {name}({string.Join(", ", parameters)}) => {(result == "Sample" ? Wrap(model, call) : call)};");
    }

    private void Ending(string name)
    {
        string call = model.Arguments.Flag("ThreadSafe") == false ? $"{Services}.SingleThreaded.{name}({_field})" : $"{_field}.{name}()";
        writer.Write(InheritDoc($"{BufferRef}.{name}"), Inline, $"public void {name}() => {call};");
    }

    private void Extra(SampleExtras extra, string doc, string member)
    {
        if (!model.Sample.Written.HasFlag(extra)) writer.Write(doc, member);
    }

    private string? Unless(SampleExtras written, string line) => model.Sample.Written.HasFlag(written) ? null : line;
}
