using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>Writes the nested Sample: one reference under a type of its own, as its policy shapes it.</summary>
internal sealed class SampleEmitter(SourceWriter writer, PolicyModel model)
{
    private const string Factory = $"{Services}.ISample<Sample>";

    // Properties throw on an ended reference, so the debugger shows the wrapped reference's own view in their place.
    private const string Unbrowsable = $"[{Debugging}.DebuggerBrowsable({Debugging}.DebuggerBrowsableState.Never)]";

    private readonly string _field = model.Sample.Field;
    private readonly string _element = model.Element?.Name ?? "byte";
    private readonly bool _isTyped = model.Element is not null;

    private string Owner => $"global::System.Buffers.IMemoryOwner<{_element}>";

    private string Buffer => $"{Runtime}.IBuffer<Sample, {_element}>";

    /// <summary>The expression for the wrapped reference as a <c>BufferRef</c>.</summary>
    private string Bytes => _isTyped ? $"(({BufferRef}){_field})" : _field;

    /// <summary>The expression that makes a Sample of a reference.</summary>
    public static string Wrap(PolicyModel model, string reference) => model.Sample.Written.HasFlag(SampleExtras.Constructor)
        ? $"new Sample({reference}, generated: true)"
        : $"new Sample({reference})";

    public void Emit()
    {
        bool isPool = model.Kind == PolicyKind.Pool;
        string summary = $"One counted reference to a buffer of this {(isPool ? "pool" : "manager")}. " +
            "Copies of the struct are the same reference.";
        string interfaces = $"{Owner}, {Buffer}, global::System.IEquatable<Sample>, {Services}.IReference{(isPool ? $", {Factory}" : "")}";
        writer.Open(
            Unless(SampleExtras.Summary, Summary(summary)),
            Unless(SampleExtras.DebuggerDisplay, $"[{Debugging}.DebuggerDisplay(\"{{ToString(),nq}}\")]"),
            $"public readonly partial struct Sample : {interfaces}");

        EmitWrapping();
        if (model.Header is not null) EmitHeader(model.Header.Name);
        foreach (SampleMember member in SampleMembers.For(_isTyped)) EmitMember(member);
        writer.Write(Unbrowsable, $"global::System.Memory<{_element}> {Owner}.Memory => {_field}.WritableMemory;");
        EmitEquality();
        if (isPool) writer.Write($"static Sample {Factory}.From({BufferRef} buffer) => {Wrap(model, "buffer")};");
    }

    private static string Summary(string text) => $"/// <summary>{text}</summary>";

    private void EmitWrapping()
    {
        string marker = model.Sample.Written.HasFlag(SampleExtras.Constructor) ? ", bool generated" : "";
        string typed = $"{BufferRef}<{_element}>";
        string value = _isTyped ? $"{Services}.Elements.Of<{_element}>(reference)" : "reference";
        writer.Write($"""
            [{Debugging}.DebuggerBrowsable({Debugging}.DebuggerBrowsableState.RootHidden)]
            private readonly {(_isTyped ? typed : BufferRef)} {_field};

            [global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]
            {Inline}
            internal Sample({BufferRef} reference{marker}) => {_field} = {value};
            """);

        EmitConversion(BufferRef, _isTyped ? "in bytes" : "untyped");
        if (_isTyped) EmitConversion(typed, "as any source of these elements gives it");
    }

    private void EmitConversion(string type, string how) => writer.Write(
        Summary($"The same reference, {how}. Ending either ends both."),
        """/// <param name="sample">The sample to convert.</param>""",
        $"public static implicit operator {type}(Sample sample) => sample.{_field};");

    private void EmitHeader(string header)
    {
        EmitInlinedProperty(
            Summary("The buffer's header, which is <see langword=\"default\"/> at each acquire."),
            $"public ref readonly {header} Header",
            $"ref {Bytes}.GetHeader<{header}>()");
        EmitInlinedProperty(
            Summary("The buffer's header, for writing. This must be the only reference."),
            $"public ref {header} WritableHeader",
            $"ref {Bytes}.GetWritableHeader<{header}>()");
    }

    private void EmitMember(SampleMember member)
    {
        bool isTaken = model.Sample.TakenNames.Contains(member.Name);
        if (isTaken && !member.Has(MemberTraits.InInterface)) return;

        bool isOfElements = _isTyped && !member.Has(MemberTraits.InBytes);
        string type = member.Type.Replace(SampleMembers.Element, _element);
        string heading = isTaken ? $"{type} {Buffer}.{member.Name}" : $"public {type} {member.Name}";
        string origin = $"{BufferRef}{(isOfElements ? "{T}" : "")}.{member.Name}";
        string value = $"{(isOfElements ? _field : Bytes)}.{member.Name}";
        if (member.Parameters is not { } parameters)
        {
            if (member.Has(MemberTraits.Inlined)) EmitInlinedProperty(InheritDoc(origin), heading, value);
            else writer.Write(InheritDoc(origin), Unbrowsable, $"{heading} => {value};");
            return;
        }

        string List(Func<SampleParameter, string> text) => string.Join(", ", parameters.Select(it => it.Modifier + text(it)));

        string call = member.Has(MemberTraits.Ends) && model.Arguments.Flag("ThreadSafe") == false
            ? $"{Services}.SingleThreaded.{member.Name}({_field})"
            : $"{value}({List(it => it.Name)})";
        writer.Write(
            InheritDoc($"{origin}({List(it => it.Type)})"),
            member.Has(MemberTraits.Inlined) ? Inline : null,
            $"{heading}({List(it => $"{it.Type} {it.Name}")}) => {(type == SampleShape.TypeName ? Wrap(model, call) : call)};");
    }

    private void EmitInlinedProperty(string doc, string heading, string value) =>
        writer.Write(doc, Unbrowsable, heading, "{", $"    {Inline}", $"    get => {value};", "}");

    private void EmitEquality()
    {
        writer.Write(
            InheritDoc($"{BufferRef}.Equals({BufferRef})"),
            $"public bool Equals(Sample other) => {_field}.Equals(other.{_field});");
        EmitExtra(
            SampleExtras.ObjectEquals,
            "/// <inheritdoc/>",
            "public override bool Equals(object? obj) => obj is Sample other && Equals(other);");
        EmitExtra(SampleExtras.HashCode, "/// <inheritdoc/>", $"public override int GetHashCode() => {_field}.GetHashCode();");
        EmitExtra(
            SampleExtras.Operators,
            Summary("Whether both are the same reference."),
            "public static bool operator ==(Sample left, Sample right) => left.Equals(right);");
        EmitExtra(
            SampleExtras.Operators,
            Summary("Whether they are different references, even if to one buffer."),
            "public static bool operator !=(Sample left, Sample right) => !left.Equals(right);");
        EmitExtra(SampleExtras.Text, InheritDoc($"{BufferRef}.ToString"), $"public override string ToString() => {_field}.ToString();");
    }

    private void EmitExtra(SampleExtras extra, string doc, string member)
    {
        if (!model.Sample.Written.HasFlag(extra)) writer.Write(doc, member);
    }

    private string? Unless(SampleExtras written, string line) => model.Sample.Written.HasFlag(written) ? null : line;
}
