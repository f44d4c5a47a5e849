using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>
/// Writes the acquire methods of a pool or manager. Each passes the policy's options as a constant to an inlined
/// runtime method, so the JIT drops the code of those that are off.
/// </summary>
internal static class AcquireEmitter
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

    public static void Emit(SourceWriter writer, PolicyModel model)
    {
        bool isPool = model.Kind == PolicyKind.Pool;
        bool tracksLeaks = model.Arguments.Flag("TrackLeaks") == true;

        // With more parameters, a method no longer hides that of the base class.
        string hiding = tracksLeaks ? "" : "new ";
        string callerParameters = tracksLeaks ? CallerParameters : "";
        string site = tracksLeaks ? $",\n        new {Services}.CallSite(callerFile, callerLine, callerMember)" : "";
        string features = FeaturesOf(model);

        string Call(string method, string arguments) => $"""
            {Services}.{(isPool ? "Pool" : "Manager")}FastPath.{method}(
                    this, {features}, {arguments}{site})
            """;

        void Method(string inherited, string signature, string parameters, string body) => writer.Write(
            InheritDoc($"global::{model.Kind.BaseName}.{inherited}"), Inline, $"public {signature}({parameters}{callerParameters}){body}");

        void Acquire(string types, string parameters, string arguments) =>
            Method($"Acquire({types})", $"{hiding}Sample Acquire", parameters, $" =>\n    {SampleEmitter.Wrap(model, Call("Acquire", arguments))};");

        void TryAcquire(string types, string parameters, string arguments) => Method($"TryAcquire({types})", "bool TryAcquire", parameters, $$"""

            {
                bool acquired = {{Call("TryAcquire", arguments)}};
                sample = {{SampleEmitter.Wrap(model, "buffer")}};
                return acquired;
            }
            """);

        if (isPool)
        {
            Acquire(Token, OptionalToken, "cancellationToken");
            Acquire($"{Timeout}, {Token}", $"{Timeout} timeout, {OptionalToken}", "timeout, cancellationToken");
            Method($"AcquireAsync({Token})", $"{hiding}global::System.Threading.Tasks.ValueTask<Sample> AcquireAsync", OptionalToken,
                $" =>\n    {Call("AcquireAsync<Sample>", "cancellationToken")};");
            TryAcquire($"out {BufferRef}", "out Sample sample", $"out {BufferRef} buffer");
            TryAcquire($"{Timeout}, out {BufferRef}, {Token}", $"{Timeout} timeout, out Sample sample, {OptionalToken}", $"timeout, out {BufferRef} buffer, cancellationToken");
        }
        else
        {
            Acquire("int", "int size", "size");
            TryAcquire($"int, out {BufferRef}", "int size, out Sample sample", $"size, out {BufferRef} buffer");
        }
    }

    private static string FeaturesOf(PolicyModel model)
    {
        var zero = (Zeroing)(model.Arguments.Number("Zero") ?? 0);
        (string Name, bool IsOn)[] features =
        [
            ("SingleThreaded", model.Arguments.Flag("ThreadSafe") == false),
            ("Header", model.Header is not null),
            ("ZeroOnAcquire", (zero & Zeroing.All) != 0),
            ("ZeroOnRelease", zero.HasFlag(Zeroing.OnRelease)),
            ("TrackLeaks", model.Arguments.Flag("TrackLeaks") == true),
        ];
        return string.Join(" | ", features.Where(feature => feature.IsOn).Select(feature => feature.Name).DefaultIfEmpty("None").Select(name => $"{Services}.Features.{name}"));
    }
}
