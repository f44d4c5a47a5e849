using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>A method on a stack, under the name that its author gave it, with the source lines that have been looked up in it.</summary>
internal sealed class TracedMethod
{
    private static readonly ConditionalWeakTable<MethodBase, TracedMethod> s_known = [];

    // Under NativeAOT, where a frame has an address and no code is ever unloaded.
    private static readonly ConcurrentDictionary<nint, TracedMethod> s_byAddress = [];

    // The members that the generator writes into the user's own types, and that can acquire or end a buffer.
    private static readonly string[] s_generatedInSource =
        ["Acquire", "AcquireAsync", "TryAcquire", "Allocate", "AllocateZeroed", "AllocateMemory", "New", "NewSlice"];

    private static readonly string[] s_generatedInSample =
        ["Release", "Dispose", "Move", "MakeWritable", "Grow", "Copy", "Concat", "AddRef", "Share", "AsStream"];

    // By IL offset; null for a method that is known only by its text.
    private ConcurrentDictionary<int, (string? File, int Line)>? _lines;

    /// <param name="type">The full name of the declaring type, with dots between nested types.</param>
    /// <param name="method">The name in metadata.</param>
    /// <param name="isOurs">Whether the method is the runtime's or the generator's.</param>
    private TracedMethod(string type, string method, bool isOurs)
    {
        // The compiler moves an async method to <Name>d__1.MoveNext, a lambda to <Name>b__1, and a local function to <Name>g__Local|1.
        int nested = type.IndexOf(".<", StringComparison.Ordinal);
        IsStateMachine = nested >= 0 && method == "MoveNext";
        string mangled = IsStateMachine ? type[(type.LastIndexOf(".<", StringComparison.Ordinal) + 1)..] : method;
        string owner = nested >= 0 ? type[..nested] : type;
        Member = mangled.Contains("<Main>$", StringComparison.Ordinal) ? "<Main>$"
            : mangled.StartsWith('<') ? mangled.TrimStart('<').Split('>')[0]
            : mangled;
        string local = mangled.Split("g__") is [_, .., string rest] ? "." + rest.Split('|')[0] : "";
        Name = $"{owner[(owner.LastIndexOf('.') + 1)..].Split('`')[0]}.{Member}{local}";
        Origin = isOurs ? CodeOrigin.AllocGen : OriginOf(type);
    }

    /// <summary>The type and the method, for a message.</summary>
    public string Name { get; }

    /// <summary>The member that holds the code, as <see cref="CallerMemberNameAttribute"/> would name it.</summary>
    public string Member { get; }

    public CodeOrigin Origin { get; }

    public bool IsStateMachine { get; }

    public static TracedMethod Of(StackFrame frame) => frame.GetNativeIP() is not 0 and nint address
        ? s_byAddress.GetOrAdd(address, static (_, frame) => Read(frame), frame)
        : Read(frame);

    /// <summary>Finds a frame's file and line, or returns false if that takes symbols which were not read.</summary>
    public bool TryLocate(StackFrame frame, bool withSymbols, out string? file, out int line)
    {
        (string? File, int Line) place = default;
        bool found = _lines is null || _lines.TryGetValue(frame.GetILOffset(), out place);
        if (!found && withSymbols) _lines![frame.GetILOffset()] = place = (frame.GetFileName(), frame.GetFileLineNumber());
        (file, line) = place;
        return found || withSymbols;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A frame whose metadata is gone is read from its text.")]
    private static TracedMethod Read(StackFrame frame) =>
        frame.GetMethod() is { } method ? s_known.GetValue(method, FromMetadata) : FromText(new StackTrace(frame).ToString());

    private static TracedMethod FromMetadata(MethodBase method)
    {
        Type? type = method.DeclaringType;
        string name = method.Name[(method.Name.LastIndexOf('.') + 1)..];
        bool isOurs = type is null
            || type.Assembly == typeof(TracedMethod).Assembly
            || (typeof(IObserved).IsAssignableFrom(type) && s_generatedInSource.Contains(name))
            || (typeof(IReference).IsAssignableFrom(type) && s_generatedInSample.Contains(name));
        return new((type?.FullName ?? type?.Name ?? "").Split('[')[0].Replace('+', '.'), method.Name, isOurs) { _lines = new(1, 1) };
    }

    /// <summary>
    /// NativeAOT keeps no metadata for most methods, and prints a frame as <c>at Namespace.Type.Method[T](Int32) + 0x1f</c>.
    /// </summary>
    private static TracedMethod FromText(string text)
    {
        string full = text.Split('(', '[')[0].Trim().Split(' ')[^1].Replace('+', '.');
        int dot = full.LastIndexOf('.');
        (string type, string name) = (full[..Math.Max(dot, 0)].TrimEnd('.'), full[(dot + 1)..]);
        bool isOurs = dot < 0
            || type.StartsWith("AllocGen.", StringComparison.Ordinal)
            || s_generatedInSource.Contains(name)
            || (type.EndsWith(".Sample", StringComparison.Ordinal) && s_generatedInSample.Contains(name));
        return new(type, name, isOurs);
    }

    private static CodeOrigin OriginOf(string type)
    {
        bool IsIn(string prefix) => type.StartsWith(prefix, StringComparison.Ordinal);

        if (IsIn("System.Reflection.") || (IsIn("System.") && type.Contains("StateMachineBox", StringComparison.Ordinal)))
        {
            return CodeOrigin.Dispatcher;
        }

        return IsIn("System.") || IsIn("Internal.") || IsIn("Microsoft.AspNetCore.") || IsIn("Microsoft.Extensions.")
            ? CodeOrigin.Framework
            : CodeOrigin.User;
    }
}
