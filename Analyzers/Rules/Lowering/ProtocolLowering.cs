using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>From the steps of a protocol, as the table of known APIs names them, to the checkers that carry them out.</summary>
internal sealed class ProtocolLowering(FunctionBuilder builder)
{
    private CheckerSet Checkers => builder.Checkers;

    /// <summary>Does to the receiver what the effect says, and returns the slot of the result.</summary>
    public Slot Lower(IOperation call, CallEffect effect, Operand?[] operands, Slot result)
    {
        if ((operands[0] ?? operands.ElementAtOrDefault(1)) is not { } receiver) return result;
        Slot slot = receiver.Slot;
        Operand? argument = operands.ElementAtOrDefault(operands[0] is null ? 2 : 1);
        ProgramPoint point = builder.At(call.Syntax, receiver.Source.Syntax, builder.IsStorage(receiver.Source));
        switch (effect)
        {
            case CallEffect.Forward when argument is not null && receiver.Source.Type.IsNullable():
                builder.Escape(slot);
                builder.Escape(argument.Slot);
                return Slot.None;
            case CallEffect.Forward or CallEffect.Identity:
                return slot;
            case CallEffect.Exchange when argument is not null:
                Slot old = builder.Copy(builder.Slots.Temporary(), slot);
                builder.Places.Store(receiver.Source, argument.Slot, argument.Source, call.Syntax);
                return old;
            case CallEffect.Await:
                return Await(call, receiver.Source, slot);
            case CallEffect.Poll:
                builder.Do("poll", state => WorkChecker.Poll(state, state[slot]), slot);
                return Slot.None;
            case CallEffect.CheckToken:
                builder.Conditions.StopIfCancelled(receiver.Source);
                return Slot.None;
            case CallEffect.Measure:
                builder.WholeArrays.Measure(call, receiver.Source, slot);
                return Slot.None;
            case >= CallEffect.Allocate and <= CallEffect.Reset:
                return LowerForArena(call, effect, slot, argument, point);
            case >= CallEffect.Move and <= CallEffect.Invalidate:
                return End(effect, slot, point);
            default:
                return LowerForReference(call, effect, slot, operands, point);
        }
    }

    public Slot LowerForArray(IOperation call, CallEffect effect, Operand?[] operands, Slot result)
    {
        if (effect == CallEffect.Copy) return builder.Constructors.PlainArray(call, call.Type) ?? result;
        if (operands.ElementAtOrDefault(1) is not { } first) return result;
        if (effect == CallEffect.GetArray)
        {
            return builder.Compute(
                "has array", state => Value.Of(state.Behind(state[first.Slot])?.Protocol == Protocol.Array ? true : null), first.Slot);
        }

        if (builder.Constructors.PlainArray(call, first.Source.Type) is { } resized)
        {
            builder.Do("resized", state =>
            {
                if (state[resized].Refers) state.HistoryOf(state[resized].Id).IsResized = true;
            }, resized);
            builder.Places.Store(first.Source, resized, call, call.Syntax);
        }

        return result;
    }

    /// <summary>Lowers the calls that a <see langword="foreach"/> makes on an enumerator whose code is not read.</summary>
    public Slot? TryIterate(IOperation call, IMethodSymbol callee, Slot sequence)
    {
        SyntaxNode loop = call.Syntax.Parent!;
        ProgramPoint point = builder.At(loop is ForEachStatementSyntax ? loop : call.Syntax, call.Syntax);
        switch (callee.Name)
        {
            case "GetEnumerator" or "GetAsyncEnumerator" when !callee.IsExtensionMethod:
                builder.Use(sequence, builder.At(call.Syntax));
                builder.Do("iterate", state => StartIteration(state, state[sequence]), sequence);
                builder.Arithmetic.StartIteration(call);
                return sequence;
            case "MoveNext":
                return builder.Arithmetic.MoveNext(call);
            case "get_Current" when builder.Types.CategoryOf(callee.ContainingType) != TypeCategory.View
                || builder.Types.HoldsBuffers(call.Type):
                ITypeSymbol? item = call.Parent is IConversionOperation conversion && call.Type.IsBox() ? conversion.Type : call.Type;
                builder.Use(sequence, builder.At(call.Syntax));
                if (!builder.Types.CanCarry(item)) return Slot.None;
                StaticType type = builder.TypeOf(item);
                List<Field> cargo = SignatureResults.CargoOf(item!, builder.Types).ConvertAll(storage => Field.Of(storage, builder.Types));
                return builder.Compute("current", state => SequenceChecker.Current(state, state[sequence], type, cargo, point), sequence);
            case "Dispose" or "DisposeAsync":
                ProgramPoint end = builder.At(call.Syntax);
                builder.Do("finish", state => Checkers.Sequences.Finish(state, state[sequence], end), sequence);
                return Slot.None;
            default:
                return null;
        }
    }

    public Slot Await(IOperation wait, IOperation task, Slot slot)
    {
        IOperation source = builder.Source(task);
        while (source is IInvocationOperation call && builder.Member.Summaries.ApiOf(call.TargetMethod).Effect == CallEffect.Forward
            && call.Receiver() is { } inner)
        {
            if (call.TargetMethod.Name == "WaitAsync") LetWaitGiveUp(call, slot);
            source = builder.Source(inner);
        }

        // A call that is awaited where it is made has had its chance to throw. Any other task may be how a thread says that it is done.
        bool wasStartedEarlier = source is not IInvocationOperation && !wait.IsImplicit;
        ProgramPoint point = builder.At(wait.Syntax);
        if (wait is IAwaitOperation) builder.Do("suspend", state => Suspend(state, state[slot]));
        Slot result = builder.Compute("await", state =>
        {
            Value value = Checkers.Work.Complete(state, state[slot]);
            if (wasStartedEarlier)
            {
                state.Synchronize();
                State failed = state.Fork();
                failed.Forget(value);
                LeakChecker.Raise(failed, new(ThrownExceptions.Any), point, []);
            }

            if (state.Held(value) is not { Status: Status.Owned } delivered || state.Objects[value.Id].Path is not null) return value;
            if (delivered.IsDoubtful) state.HistoryOf(value.Id).Events |= Events.Forgotten;
            return state.Put(delivered with { Origin = point, IsDoubtful = false }).Value;
        }, slot);
        LetTimePass();
        LetOtherCodeRun();
        return builder.Expressions.Adopt(result, wait.Type, wait.Syntax);
    }

    public void LetTimePass()
    {
        builder.Forget(builder.Slots.VolatileFlags);
        builder.Do("forget flags", state => state.ForgetTestedFlags());
    }

    public void LetOtherCodeRun()
    {
        builder.Forget(builder.Slots.Assigned);
        builder.Do("forget fields", state =>
        {
            state.ForgetAssignedFlags();
            state.ForgetEndedFields();
        });
    }

    /// <summary>A <c>MakeWritable</c> or <c>Grow</c> whose result nothing receives.</summary>
    public void DiscardSuccessor(IInvocationOperation call, IOperation instance)
    {
        (Slot slot, ProgramPoint point) = (builder.Expressions.Evaluate(instance), builder.At(call.Syntax, instance.Syntax));
        Mistake mistake = call.TargetMethod.Name == "Grow" ? Mistakes.GrownDiscarded : Mistakes.WritableDiscarded;
        builder.Block.Instructions.Add(new("discard successor", Slot.None, [slot], state =>
        {
            Checkers.Findings.Add(new(mistake, point, state[slot].Refers ? state.HistoryOf(state[slot].Id) : new(), point, null));
            if (state.Held(state[slot]) is { } reference) state.Put(reference.Become(Status.Error));
        }));
    }

    private static Access AccessOf(CallEffect effect) => effect switch
    {
        CallEffect.View or CallEffect.MapRead => Access.Read,
        CallEffect.MapWrite => Access.Write,
        _ => Access.ReadWrite,
    };

    // A timeout or token ends the wait, and not the work.
    private void LetWaitGiveUp(IInvocationOperation wait, Slot task)
    {
        bool hasTimeout = wait.TargetMethod.Parameters.Any(parameter => parameter.Type.Name == nameof(TimeSpan));
        Type exception = hasTimeout ? typeof(TimeoutException) : typeof(TaskCanceledException);
        var thrown = new Thrown(ThrownExceptions.None, builder.Types.Compilation.GetTypeByMetadataName(exception.FullName), IsExact: true);
        bool isHandled = ExceptionEdges.MayBeCaught(builder.Block.Source.EnclosingRegion, thrown);
        ProgramPoint point = builder.At(wait.Syntax);
        builder.Do("give up", state => WorkChecker.Abandon(state, state[task], thrown, isHandled, point), task);
    }

    // What the awaited work still uses, this function uses after it has returned to its caller.
    private void Suspend(State state, Value task)
    {
        state[builder.HasAwaited] = Value.Of(true);
        foreach (Value used in state.Contents(task))
        {
            if (used.Kind == ValueKind.View) state.HistoryOf(used.Id).Events |= Events.ReadLate;
        }
    }

    private void StartIteration(State state, Value collection)
    {
        Checkers.Outliving.CheckItems(state, collection);
        WorkChecker.LoseResults(state, collection);
        if (state.Held(collection)?.Protocol == Protocol.Holder) state.Escape(collection);
        else state.Revisit(collection, Events.Revisited);
    }

    private Slot End(CallEffect effect, Slot slot, ProgramPoint point)
    {
        if (effect is CallEffect.Move or CallEffect.MakeWritable)
        {
            return builder.Compute(
                "succeed", state => Checkers.Lifetime.Succeed(state, state[slot], Ending.Release, effect == CallEffect.Move, point), slot);
        }

        Ending ending = effect == CallEffect.Release ? Ending.Release : Ending.Dispose;
        if (effect == CallEffect.Invalidate) builder.Do("invalidate", state => LifetimeChecker.Invalidate(state, state[slot], point), slot);
        else builder.Do("end", state => Checkers.Lifetime.End(state, state[slot], ending, point), slot);
        return Slot.None;
    }

    private Slot LowerForArena(IOperation call, CallEffect effect, Slot arena, Operand? argument, ProgramPoint point)
    {
        Slot given = argument?.Slot ?? Slot.None;
        if (effect == CallEffect.Resolve)
        {
            return builder.Compute("resolve", state => ArenaChecker.Resolve(state, state[arena], state[given], point), arena, given);
        }

        if (effect != CallEffect.Reset)
        {
            Protocol protocol =
                effect switch { CallEffect.Mark => Protocol.Mark, CallEffect.Scope => Protocol.Scope, _ => Protocol.Allocation };
            return builder.Compute("push", state => ArenaChecker.Push(state, state[arena], protocol, point), arena);
        }

        ProgramPoint mark = builder.At(call.Syntax, argument?.Source.Syntax);
        if (argument is null)
        {
            builder.Do("reset", state => ArenaChecker.Drop(state, state.Held(state[arena])?.Group ?? 0, null, point), arena);
        }
        else
        {
            builder.Do("reset", state => Checkers.Arenas.ResetTo(state, state[arena], state[given], mark), arena, given);
        }

        return Slot.None;
    }

    private Slot LowerForReference(IOperation call, CallEffect effect, Slot slot, Operand?[] operands, ProgramPoint point)
    {
        if (effect == CallEffect.IsAlive)
        {
            return builder.Fork("is alive", (state, result) => LifetimeChecker.TestAlive(state, state[slot], result), slot);
        }

        if (effect == CallEffect.IsWritable)
        {
            return builder.Fork("is writable", (state, result) => SharingChecker.TestWritable(state, state[slot], result), slot);
        }

        if (effect == CallEffect.IsDefault)
        {
            return builder.Fork("is default", (state, result) => LifetimeChecker.TestDefault(state, state[slot], result), slot);
        }

        builder.Use(slot, point);
        Access access = AccessOf(effect);
        switch (effect)
        {
            case CallEffect.View or CallEffect.WritableView:
                builder.Do("reach", state => Checkers.Maps.Reach(state, state[slot], access, point), slot);
                return builder.View(slot);
            case CallEffect.Header or CallEffect.WritableHeader:
                if (effect == CallEffect.WritableHeader)
                {
                    builder.Do("write", state => Checkers.Sharing.Write(state, state[slot], point), slot);
                }

                return builder.View(slot);
            case CallEffect.MapRead or CallEffect.MapWrite
                or CallEffect.MapReadWrite when operands.LastOrDefault() is { Parameter.RefKind: RefKind.Out } output:
                return TryMap(call, slot, access, output.Source);
            case CallEffect.MapRead or CallEffect.MapWrite or CallEffect.MapReadWrite:
                builder.Do("reach", state => Checkers.Maps.Reach(state, state[slot], access, point), slot);
                return builder.Compute("map", state => MapChecker.Open(state, state[slot], access, point), slot);
            case CallEffect.AddRef or CallEffect.AddOwner:
                builder.Do("check maps", state => Checkers.Maps.CheckAddRef(state, state[slot], point), slot);
                Protocol protocol = effect == CallEffect.AddRef ? Protocol.Reference : Protocol.Owner;
                return builder.Compute("add reference", state => SharingChecker.AddRef(state, state[slot], protocol, point), slot);
            case CallEffect.CountReferences when call.Parent is IBinaryOperation or IIsPatternOperation:
                builder.Do("sole", state => SharingChecker.AssumeSole(state, state[slot]), slot);
                return Slot.None;
            default:
                return Slot.None;
        }
    }

    private Slot TryMap(IOperation call, Slot reference, Access access, IOperation output)
    {
        (Slot map, ProgramPoint point) = (builder.Slots.Temporary(), builder.At(output is IDiscardOperation ? call.Syntax : output.Syntax));
        Slot isMapped = builder.Fork("try map", (state, result) =>
        {
            State refused = state.Fork();
            (refused[result], refused[map]) = (Value.Of(false), Value.Dead);
            if (access != Access.Read) SharingChecker.AssumeSole(state, state[reference]);
            (state[result], state[map]) = (Value.Of(true), MapChecker.Open(state, state[reference], access, point));
        }, reference);
        builder.Places.Store(output, map, output, call.Syntax);
        return isMapped;
    }
}
