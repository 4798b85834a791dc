//! Cranelift runs on a thread of its own, while the interpreter goes on with the program.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use cranelift_codegen::ir::Function;
use datalang_bytecode::internal::FunctionId;

use super::backend::{self, Backend, MachineCode};

/// What has to be remembered of a function while it is being compiled.
#[derive(Clone, Copy)]
pub struct Job {
    pub function: FunctionId,
    /// See [`Translation`](super::translate::Translation).
    pub shortest_call: Option<u32>,
}

pub struct Queue {
    jobs: VecDeque<Job>,
    worker: Worker,
}

enum Worker {
    /// A run that is to be the same each time waits for its code.
    Here { backend: Box<Backend>, done: VecDeque<Option<MachineCode>> },
    /// The thread ends when these are dropped.
    Beside {
        functions: Sender<Function>,
        done: Receiver<Option<MachineCode>>,
        has_sent: Arc<AtomicBool>,
    },
}

impl Worker {
    fn here() -> Option<Worker> {
        Some(Worker::Here { backend: Box::new(Backend::new()?), done: VecDeque::new() })
    }

    fn beside() -> Option<Worker> {
        let ((functions, waiting), (finished, done)) = (channel(), channel());
        let has_sent = Arc::new(AtomicBool::new(false));
        let flag = has_sent.clone();
        let work = move || {
            let mut backend = Backend::new();
            for function in waiting {
                if finished
                    .send(backend.as_mut().and_then(|backend| backend.compile(function)))
                    .is_err()
                {
                    break;
                }
                flag.store(true, Ordering::Release);
            }
        };
        std::thread::Builder::new()
            .name("datalang-native".into())
            .stack_size(2 * backend::STACK)
            .spawn(work)
            .ok()?;
        Some(Worker::Beside { functions, done, has_sent })
    }
}

impl Queue {
    pub fn new(may_use_thread: bool) -> Option<Queue> {
        let worker = may_use_thread.then(Worker::beside).flatten().or_else(Worker::here)?;
        Some(Queue { jobs: VecDeque::new(), worker })
    }

    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    /// Cheap enough to ask at every entry to native code.
    #[inline]
    pub fn has_finished(&self) -> bool {
        matches!(&self.worker, Worker::Beside { has_sent, .. } if has_sent.load(Ordering::Relaxed))
    }

    pub fn push(&mut self, job: Job, function: Function) {
        self.jobs.push_back(job);
        match &mut self.worker {
            Worker::Here { backend, done } => done.push_back(backend.compile(function)),
            // If the thread has gone, the job is never done, and the interpreter keeps the function.
            Worker::Beside { functions, .. } => _ = functions.send(function),
        }
    }

    /// The oldest job, if it is done. It has no code if Cranelift refused it.
    pub fn pop(&mut self) -> Option<(Job, Option<MachineCode>)> {
        let code = match &mut self.worker {
            Worker::Here { done, .. } => done.pop_front()?,
            Worker::Beside { done, has_sent, .. } => {
                has_sent.swap(false, Ordering::Acquire);
                done.try_recv().ok()?
            }
        };
        Some((self.jobs.pop_front()?, code))
    }
}
