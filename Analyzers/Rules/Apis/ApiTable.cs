namespace AllocGen.Analyzers.Apis;

/// <summary>What a member does to ownership, and how it can fail.</summary>
internal sealed record Api(Verb Verb, Failures Failures);

/// <summary>The one table of known members. To teach the analyzers an API, add a row.</summary>
internal static class ApiTable
{
    // Stands for every member of the family that has no row.
    private const string Rest = "*";

    private static readonly Api Unknown = new(Verb.Use, Failures.Call);
    private static readonly Api Obscure = new(Verb.Obscure, Failures.Call);
    private static readonly Dictionary<string, Api>?[] Rows = new Dictionary<string, Api>?[(int)Family.Infallible + 1];

    static ApiTable()
    {
        // These hold for a member of any type, unless its family has a row of that name.
        Row(Family.Other, Verb.Dispose, "Dispose DisposeAsync");
        Row(Family.Other, Verb.Inspect, "ToString GetHashCode GetType");
        Row(Family.Other, Verb.Peek, "Peek TryPeek TryGetValue GetValueOrDefault", Failures.Call);
        Row(Family.Other, Verb.Peek, "First FirstOrDefault Last LastOrDefault Single ElementAt MinBy MaxBy", Failures.Call);
        Row(Family.Other, Verb.Take, "Dequeue TryDequeue Pop TryPop Take TryTake Remove TryRemove", Failures.Call);
        Row(Family.Other, Verb.Drain, "ReleaseAll");
        Row(Family.Other, Verb.Halt, "Exit FailFast");
        Row(Family.Other, Verb.CheckToken, "ThrowIfCancellationRequested", Failures.Call);

        Row(Family.Reference, Verb.Use, "Offset Length Capacity MemoryType HasHeader IsAdjacentTo");
        Row(Family.Reference, Verb.Use, "SetLength Resize", Failures.Argument);
        Row(Family.Reference, Verb.Use, "Copy Concat", Failures.Call);
        Row(Family.Reference, Verb.Obscure, "Equals");
        Row(Family.Reference, Verb.IsAlive, "IsAlive");
        Row(Family.Reference, Verb.IsWritable, "IsWritable");
        Row(Family.Reference, Verb.CountReferences, "ReferenceCount");
        Row(Family.Reference, Verb.View, "Span Memory");
        Row(Family.Reference, Verb.WritableView, "WritableSpan WritableMemory");
        Row(Family.Reference, Verb.Header, "Header GetHeader");
        Row(Family.Reference, Verb.WritableHeader, "WritableHeader GetWritableHeader");
        Row(Family.Reference, Verb.MapRead, "MapRead TryMapRead");
        Row(Family.Reference, Verb.MapWrite, "MapWrite TryMapWrite");
        Row(Family.Reference, Verb.MapReadWrite, "MapReadWrite TryMapReadWrite");
        Row(Family.Reference, Verb.AddRef, "AddRef");
        Row(Family.Reference, Verb.AddRef, "Share", Failures.Argument);
        Row(Family.Reference, Verb.AsStream, "AsStream");
        Row(Family.Reference, Verb.Move, "Move");
        Row(Family.Reference, Verb.MakeWritable, "MakeWritable");
        Row(Family.Reference, Verb.Release, "Release");
        Row(Family.Reference, Verb.WrapReadOnly, "WrapReadOnly");

        Row(Family.Map, Verb.View, "Span Memory");
        Row(Family.Map, Verb.Release, "Unmap");

        Row(Family.Arena, Verb.Allocate, "Allocate AllocateZeroed AllocateMemory New NewSlice", Failures.Call);
        Row(Family.Arena, Verb.Resolve, "Get");
        Row(Family.Arena, Verb.Mark, "Mark");
        Row(Family.Arena, Verb.Scope, "Scope");
        Row(Family.Arena, Verb.Reset, "Reset Free");
        Row(Family.Handle, Verb.Inspect, Rest);

        Row(Family.View, Verb.Inspect, "Length IsEmpty");
        Row(Family.View, Verb.Use, "ToString ToArray GetEnumerator MoveNext TryCopyTo AppendLiteral AppendFormatted");
        Row(Family.View, Verb.Use, "Slice CopyTo", Failures.Argument);
        Row(Family.View, Verb.Fill, "Fill Clear");
        Row(Family.ViewHelper, Verb.Fill, "Reverse Sort Replace TryWrite");
        Row(Family.ViewHelper, Verb.Use, Rest, Failures.Argument);

        Row(Family.Nullable, Verb.Forward, "Value GetValueOrDefault");
        Row(Family.Nullable, Verb.HasValue, "HasValue get_HasValue");
        Row(Family.Nullable, Verb.Obscure, "Equals");
        Row(Family.Tuple, Verb.Wrap, ".ctor Create");
        Row(Family.Infallible, Verb.Use, Rest);

        Row(Family.Task, Verb.Forward, "ConfigureAwait AsTask Preserve GetAwaiter WithCancellation GetAsyncEnumerator ToBlockingEnumerable");
        Row(Family.Task, Verb.Forward, "WaitAsync", Failures.Any);
        Row(Family.Task, Verb.Redeem, "Result GetResult Wait");
        Row(Family.Task, Verb.Wrap, ".ctor FromResult");
        Row(Family.Task, Verb.Insert, "SetResult", Failures.Closed);
        Row(Family.Task, Verb.Insert, "TrySetResult");
        Row(Family.Task, Verb.Take, "Run StartNew", Failures.Call);

        foreach (var family in new[] { Family.Collection, Family.Dictionary, Family.Concurrent })
        {
            Row(family, Verb.Insert, "Add TryAdd Insert Enqueue Push AddFirst AddLast AddBefore AddAfter");
            Row(family, Verb.Forward, "GetEnumerator GetAsyncEnumerator");
            Row(family, Verb.Inspect, "Count IsEmpty Contains ContainsKey EnsureCapacity TrimExcess CompleteAdding MoveNext .ctor");
            Row(family, Verb.Peek, "Peek TryPeek TryGetValue GetValueOrDefault Find");
            Row(family, Verb.Take, "Remove TryRemove Pop TryPop");
            Row(family, Verb.Receive, "Dequeue TryDequeue TryTake");
            Row(family, Verb.Drop, "Clear RemoveAt RemoveRange RemoveFirst RemoveLast");
            Row(family, Verb.Drain, "ForEach RemoveAll", Failures.Call);
        }

        Row(Family.Dictionary, Verb.Insert, "Add", Failures.Argument);
        Row(Family.Concurrent, Verb.Insert, "Add", Failures.Closed);
        Row(Family.Concurrent, Verb.Receive, "Take GetConsumingEnumerable", Failures.Wait);

        Row(Family.Channel, Verb.Insert, "TryWrite");
        Row(Family.Channel, Verb.Insert, "WriteAsync", Failures.Wait);
        Row(Family.Channel, Verb.Receive, "TryRead ReadAllAsync");
        Row(Family.Channel, Verb.Receive, "ReadAsync", Failures.Any);
        Row(Family.Channel, Verb.Inspect, "Complete TryComplete Completion Count");
        Row(Family.Channel, Verb.Inspect, "WaitToReadAsync WaitToWriteAsync", Failures.Any);
    }

    public static Api Of(ISymbol member)
    {
        if (member.ContainingType is not { } type) return Unknown;
        var family = type.FamilyOf();
        var rows = Rows[(int)family];
        if (family != Family.Other && rows is not null && rows.TryGetValue(member.Name, out var api))
        {
            return family == Family.Arena && !IsArenaMember(member) ? Unknown : api;
        }

        if (Rows[(int)Family.Other]!.TryGetValue(member.Name, out api) && (api.Verb != Verb.Halt || type.IsFramework())) return api;
        if (rows is not null && rows.TryGetValue(Rest, out api)) return api;
        if (member.Name == "Close" && type.Name == "Stream") return Rows[(int)Family.Other]!["Dispose"];
        if (member.Name == "Memory" && type.Name == "IMemoryOwner") return Rows[(int)Family.Reference]!["WritableMemory"];

        // What is left of a reference's members is what users added in a partial of their own.
        return family == Family.Reference && member is IMethodSymbol { IsStatic: false } method && Declarations.MayEndReceiver(method)
            ? Obscure
            : Unknown;
    }

    // Generated members hide the base's and have its signature; a user's own overload of the same name means something else.
    private static bool IsArenaMember(ISymbol member)
    {
        var arena = member.ContainingType;
        while (!arena.IsAllocGen() && arena.BaseType is { } parent) arena = parent;
        return member is IMethodSymbol method && arena.GetMembers(member.Name).OfType<IMethodSymbol>().Any(known =>
            known.Parameters.Select(p => p.Type.Name).SequenceEqual(method.OriginalDefinition.Parameters.Select(p => p.Type.Name)));
    }

    private static void Row(Family family, Verb verb, string names, Failures failures = Failures.None)
    {
        var rows = Rows[(int)family] ??= [];
        var api = new Api(verb, failures);
        foreach (var name in names.Split(' ')) rows[name] = api;
    }
}
