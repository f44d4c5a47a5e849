using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>
/// Writes the acquire methods of a pool or manager. Each passes the policy's options as a constant to an inlined
/// runtime method, so the JIT drops the code of those that are off.
/// </summary>
internal sealed class AcquireEmitter(SourceWriter writer, PolicyModel model)
{
    private const string Token = "global::System.Threading.CancellationToken";
    private const string OptionalToken = $"{Token} cancellationToken = default";
    private const string Timeout = "global::System.TimeSpan";

    private const string CallerParameters = $"""
        ,
            [{Compiler}.CallerFilePath] string callerFile = "",
            [{Compiler}.CallerLineNumber] int callerLine = 0,
            [{Compiler}.CallerMemberName] string callerMember = ""
        """;

    private readonly bool _isPool = model.Kind == PolicyKind.Pool;
    private readonly bool _tracksLeaks = model.Arguments.Flag("TrackLeaks") == true;

    // With more parameters, a method no longer hides that of the base class.
    private string Hiding => _tracksLeaks ? "" : "new ";

    // A pool knows its samples' size. A manager is told it with each request, in the policy's elements.
    private string ElementSuffix => !_isPool && model.Element is { } element ? $"Elements<{element.Name}>" : "";

    public void Emit()
    {
        if (!_isPool)
        {
            EmitAcquire("int", "int size", "size");
            EmitTryAcquire($"int, out {BufferRef}", "int size, out Sample sample", $"size, out {BufferRef} buffer");
            return;
        }

        EmitAcquire(Token, OptionalToken, "cancellationToken");
        EmitAcquire($"{Timeout}, {Token}", $"{Timeout} timeout, {OptionalToken}", "timeout, cancellationToken");
        EmitAcquireAsync(Token, OptionalToken, "cancellationToken");
        if (!model.Class.HasOwnAcquireAsync)
        {
            EmitAcquireAsync($"{Timeout}, {Token}", $"{Timeout} timeout, {OptionalToken}", "timeout, cancellationToken");
        }

        EmitTryAcquire($"out {BufferRef}", "out Sample sample", $"out {BufferRef} buffer");
        EmitTryAcquire(
            $"{Timeout}, out {BufferRef}, {Token}",
            $"{Timeout} timeout, out Sample sample, {OptionalToken}",
            $"timeout, out {BufferRef} buffer, cancellationToken");
    }

    private void EmitAcquire(string types, string parameters, string arguments) => EmitMethod(
        $"Acquire({types})",
        $"{Hiding}Sample Acquire",
        parameters,
        $" =>\n    {SampleEmitter.Wrap(model, Call($"Acquire{ElementSuffix}", arguments))};");

    private void EmitAcquireAsync(string types, string parameters, string arguments) => EmitMethod(
        $"AcquireAsync({types})",
        $"{Hiding}global::System.Threading.Tasks.ValueTask<Sample> AcquireAsync",
        parameters,
        $" =>\n    {Call("AcquireAsync<Sample>", arguments)};");

    private void EmitTryAcquire(string types, string parameters, string arguments) =>
        EmitMethod($"TryAcquire({types})", "bool TryAcquire", parameters, $$"""

            {
                bool acquired = {{Call($"TryAcquire{ElementSuffix}", arguments)}};
                sample = {{SampleEmitter.Wrap(model, "buffer")}};
                return acquired;
            }
            """);

    private void EmitMethod(string inherited, string heading, string parameters, string body) => writer.Write(
        InheritDoc($"global::{model.Kind.BaseName}.{inherited}"),
        ElementSuffix.Length > 0 ? """/// <remarks>The size counts the policy's elements, not bytes.</remarks>""" : null,
        Inline,
        $"public {heading}({parameters}{(_tracksLeaks ? CallerParameters : "")}){body}");

    private string Call(string method, string arguments)
    {
        string site = _tracksLeaks ? $",\n        new {Services}.CallSite(callerFile, callerLine, callerMember)" : "";
        return $"""
            {Services}.{(_isPool ? "Pool" : "Manager")}FastPath.{method}(
                    this, {Features()}, {arguments}{site})
            """;
    }

    private string Features()
    {
        var zero = (Zeroing)(model.Arguments.Number("Zero") ?? 0);
        (string Name, bool IsOn)[] features =
        [
            ("SingleThreaded", model.Arguments.Flag("ThreadSafe") == false),
            ("Header", model.Header is not null),
            ("ZeroOnAcquire", (zero & Zeroing.All) != 0),
            ("ZeroOnRelease", zero.HasFlag(Zeroing.OnRelease)),
            ("TrackLeaks", _tracksLeaks),
        ];
        IEnumerable<string> names = features.Where(feature => feature.IsOn).Select(feature => feature.Name).DefaultIfEmpty("None");
        return string.Join(" | ", names.Select(name => $"{Services}.Features.{name}"));
    }
}
